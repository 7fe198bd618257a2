# Frames in and flows out, for the programs, the Python package and the tests.

# OpenCV's build looks into every folder of modules/, and this one is no module of OpenCV.
if(COMMAND ocv_add_module)
  return()
endif()

find_package(OpenCV REQUIRED COMPONENTS core imgproc imgcodecs)
find_package(Threads REQUIRED)
find_package(TIFF 4.1 REQUIRED)
find_package(OpenEXR 3 CONFIG REQUIRED)
find_package(pugixml CONFIG REQUIRED)
find_package(PNG REQUIRED)
find_package(JPEG REQUIRED)
# These are used as headers alone. The programs and the Python package parse their command lines with CLI11.
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
find_path(CLI11_INCLUDE_DIR CLI/CLI.hpp REQUIRED)
find_package(PkgConfig QUIET)
if(FLOWFIELDS_WITH_FFMPEG AND PKG_CONFIG_FOUND)
  pkg_check_modules(FFmpeg IMPORTED_TARGET GLOBAL libavformat>=58.78 libavcodec libavutil libswscale)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
if(TARGET PkgConfig::FFmpeg)
  list(FILTER sources EXCLUDE REGEX "/video/without_ffmpeg.cpp$")
else()
  message(STATUS "Without FFmpeg 5 or later, the programs take images but no video")
  list(FILTER sources EXCLUDE REGEX "/video/ffmpeg/[^/]*$")
endif()
add_library(flowfields_io STATIC ${sources})
set_property(SOURCE run/output_folder.cpp APPEND PROPERTY COMPILE_DEFINITIONS FLOWFIELDS_VERSION="${PROJECT_VERSION}")
# Its users link the library, or the library's objects.
target_include_directories(flowfields_io PUBLIC .. ../flowfields/include)
target_include_directories(flowfields_io SYSTEM PRIVATE "${XXHASH_INCLUDE_DIR}")
# A static libtiff finds its JPEG and zlib among the libraries of a static OpenCV, which must come after it.
target_link_libraries(flowfields_io PRIVATE TIFF::TIFF PNG::PNG JPEG::JPEG PUBLIC ${OpenCV_LIBS}
  PRIVATE Threads::Threads OpenEXR::OpenEXR pugixml::pugixml $<TARGET_NAME_IF_EXISTS:PkgConfig::FFmpeg>)
# <windows.h> has macros such as near and ERROR.
set_source_files_properties(files/folder_lock.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION "${WIN32}")
set_target_properties(flowfields_io PROPERTIES
  POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden UNITY_BUILD_BATCH_SIZE 0)
