# The flowfields program.

# OpenCV's build looks into every folder of modules/, and this one is no module of OpenCV.
if(COMMAND ocv_add_module)
  return()
endif()

# The project's other programs read their command lines in the same way.
add_library(flowfields_terminal STATIC arguments.cpp progress.cpp)
target_link_libraries(flowfields_terminal PUBLIC flowfields_io opencv_flowfields)
target_include_directories(flowfields_terminal SYSTEM PRIVATE "${CLI11_INCLUDE_DIR}")
target_compile_definitions(flowfields_terminal PRIVATE FLOWFIELDS_VERSION="${PROJECT_VERSION}")
# With this manifest, arguments and file names are UTF-8 on Windows too, also within OpenCV and zlib.
if(MSVC)
  target_sources(flowfields_terminal INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/windows/utf8.manifest")
elseif(WIN32)
  target_sources(flowfields_terminal INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/windows/utf8.rc")
endif()

add_executable(flowfields commands.cpp main.cpp program.cpp)
target_link_libraries(flowfields PRIVATE flowfields_terminal)
file(RELATIVE_PATH bin_to_lib "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
set(origin "$ORIGIN")
if(APPLE)
  set(origin "@loader_path")
endif()
set_property(TARGET flowfields PROPERTY INSTALL_RPATH "${origin}/${bin_to_lib}" ${FLOWFIELDS_OPENCV_RPATH})
install(TARGETS flowfields)
