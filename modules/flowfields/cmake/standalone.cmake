# Builds and installs the library against an installed OpenCV.
set(FLOWFIELDS_OPENCV_MODULES core imgproc features2d calib3d video ximgproc)
find_package(OpenCV REQUIRED COMPONENTS core)
if(OpenCV_VERSION VERSION_LESS 4.5)
  message(FATAL_ERROR "OpenCV is ${OpenCV_VERSION}: install 4.5 or later, with its contrib modules")
elseif(OpenCV_VERSION_MAJOR GREATER 4)
  list(TRANSFORM FLOWFIELDS_OPENCV_MODULES REPLACE features2d features)
  list(TRANSFORM FLOWFIELDS_OPENCV_MODULES REPLACE calib3d geometry)
endif()
if(FLOWFIELDS_WITH_DNN AND TARGET opencv_dnn)
  list(APPEND FLOWFIELDS_OPENCV_MODULES dnn)
endif()
find_package(OpenCV REQUIRED COMPONENTS ${FLOWFIELDS_OPENCV_MODULES})
# Not OpenCV_LIBS, which also holds whatever a parent project asked for.
list(TRANSFORM FLOWFIELDS_OPENCV_MODULES PREPEND opencv_ OUTPUT_VARIABLE opencv_libraries)

# With CMAKE_UNITY_BUILD, each folder of a target becomes one unit. A full build then takes half as long, and
# less still with a CMAKE_UNITY_BUILD_BATCH_SIZE of 0, which unites all that lies in one top-level folder.
function(flowfields_unite_by_folder target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    file(RELATIVE_PATH folder "${PROJECT_SOURCE_DIR}" "${source}")
    if(CMAKE_UNITY_BUILD_BATCH_SIZE EQUAL 0)
      string(REGEX MATCH "^[^/]*" folder "${folder}")
    else()
      string(REGEX REPLACE "^(.*/)?([^/]+)/[^/]+$" "\\2" folder "${folder}")
    endif()
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP "${folder}")
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
file(GLOB_RECURSE kernels CONFIGURE_DEPENDS src/*.simd.hpp)

# The tests link these objects, to reach the stages that the library does not export.
add_library(flowfields_objects OBJECT ${sources})
target_include_directories(flowfields_objects PUBLIC include INTERFACE src)
target_link_libraries(flowfields_objects PUBLIC ${opencv_libraries})
target_compile_definitions(flowfields_objects PRIVATE CVAPI_EXPORTS)
set_target_properties(flowfields_objects PROPERTIES
  POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)

flowfields_unite_by_folder(flowfields_objects)
# For parameter files that save() has compressed. OpenCV's core needs it too.
find_package(ZLIB QUIET)
if(ZLIB_FOUND)
  target_link_libraries(flowfields_objects PUBLIC ZLIB::ZLIB)
  target_compile_definitions(flowfields_objects PRIVATE FLOWFIELDS_WITH_ZLIB)
endif()
include(cmake/learned.cmake)
flowfields_embed_weights()
target_include_directories(flowfields_objects PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/generated")
if(dnn IN_LIST FLOWFIELDS_OPENCV_MODULES)
  flowfields_embed_network()
  target_compile_definitions(flowfields_objects PRIVATE FLOWFIELDS_WITH_DNN)
endif()

# Compiles the kernels once more for an instruction set; src/common/dispatch.hpp chooses at run time.
function(flowfields_add_instruction_set name)
  set(unit "${CMAKE_CURRENT_BINARY_DIR}/kernels.${name}.cpp")
  list(JOIN kernels "\"\n#include \"" includes)
  file(CONFIGURE OUTPUT "${unit}" CONTENT "#include \"${includes}\"\n")
  set_source_files_properties("${unit}" PROPERTIES
    COMPILE_OPTIONS "${ARGN}" COMPILE_DEFINITIONS "CV_CPU_DISPATCH_MODE=${name}")
  target_sources(flowfields_objects PRIVATE "${unit}")
  target_compile_definitions(flowfields_objects PRIVATE FLOWFIELDS_WITH_${name})
endfunction()

string(REGEX MATCH "^(x86_64|AMD64|amd64)$" is_x86_64 "${CMAKE_SYSTEM_PROCESSOR}")
if(MSVC)
  # From Visual Studio 2022 on, /fp:precise fuses no multiply-adds.
  target_compile_options(flowfields_objects PRIVATE /fp:precise /bigobj
    $<$<CXX_COMPILER_ID:Clang>:/clang:-ffp-contract=off>)
  if(is_x86_64 AND NOT CMAKE_CXX_COMPILER_ARCHITECTURE_ID MATCHES "ARM")
    flowfields_add_instruction_set(AVX2 /arch:AVX2)
    flowfields_add_instruction_set(AVX512_SKX /arch:AVX512)
  endif()
elseif(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # Fused multiply-adds round differently, and results must not depend on the processor.
  target_compile_options(flowfields_objects PRIVATE -ffp-contract=off)
  # Otherwise GCC vectorises no loop that takes a root, or that rounds a float after a comparison.
  target_compile_options(flowfields_objects PRIVATE -fno-math-errno $<$<CXX_COMPILER_ID:GNU>:-fno-trapping-math>)
  # FLOWFIELDS_ROWS_DO_NOT_OVERLAP only allows a loop to be vectorised, but Clang warns where it then is not.
  target_compile_options(flowfields_objects PRIVATE $<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wno-pass-failed>)
  # A parent project that names no type of build would get a library that is many times slower.
  target_compile_options(flowfields_objects PRIVATE $<$<CONFIG:>:-O3>)
  if(is_x86_64)
    if(WIN32 AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
      # On Windows, GCC does not align the stack for the wide vectors that it keeps there (its bug 54412).
      target_compile_options(flowfields_objects PRIVATE -Wa,-muse-unaligned-vector-move)
    endif()
    flowfields_add_instruction_set(AVX2 -mavx2 -mfma)
    # GCC 12 warns about the undefined vectors in its own AVX-512 headers.
    set(avx512 -mfma -mavx512f -mavx512cd -mavx512vl -mavx512bw -mavx512dq
      -Wno-uninitialized $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
    flowfields_add_instruction_set(AVX512_SKX ${avx512})
    # VNNI multiplies and adds in one instruction, which only the network's layers can use.
    list(FILTER kernels INCLUDE REGEX "/layer_kernel")
    flowfields_add_instruction_set(AVX512_CLX ${avx512} -mavx512vnni)
    if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 11)
      flowfields_add_instruction_set(AVX_VNNI -mavx2 -mfma -mavxvnni)
    endif()
  endif()
endif()

add_library(opencv_flowfields SHARED $<TARGET_OBJECTS:flowfields_objects>)
target_include_directories(opencv_flowfields PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(opencv_flowfields PUBLIC ${opencv_libraries} PRIVATE $<TARGET_NAME_IF_EXISTS:ZLIB::ZLIB>)
target_compile_features(opencv_flowfields PUBLIC cxx_std_17)
# What is installed must find an OpenCV that is not the system's.
get_target_property(opencv_folder opencv_core LOCATION)
get_filename_component(opencv_folder "${opencv_folder}" DIRECTORY)
get_target_property(opencv_kind opencv_core TYPE)
if(opencv_folder IN_LIST CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES OR opencv_kind STREQUAL STATIC_LIBRARY)
  set(opencv_folder "")
endif()
set(FLOWFIELDS_OPENCV_RPATH "${opencv_folder}" PARENT_SCOPE)
set_property(TARGET opencv_flowfields APPEND PROPERTY INSTALL_RPATH ${opencv_folder})
set_target_properties(opencv_flowfields PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

include(CMakePackageConfigHelpers)
set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/OpenCVFlowFields")
configure_package_config_file(cmake/OpenCVFlowFieldsConfig.cmake.in OpenCVFlowFieldsConfig.cmake
  INSTALL_DESTINATION "${package_dir}")
write_basic_package_version_file(OpenCVFlowFieldsConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
file(RELATIVE_PATH pkgconfig_to_prefix "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
configure_file(cmake/opencv_flowfields.pc.in opencv_flowfields.pc @ONLY)

install(TARGETS opencv_flowfields EXPORT OpenCVFlowFieldsTargets)
install(DIRECTORY include/ TYPE INCLUDE)
install(EXPORT OpenCVFlowFieldsTargets DESTINATION "${package_dir}")
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/OpenCVFlowFieldsConfig.cmake"
              "${CMAKE_CURRENT_BINARY_DIR}/OpenCVFlowFieldsConfigVersion.cmake" DESTINATION "${package_dir}")
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/opencv_flowfields.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
