# The extension of the Python package. It holds its own copy of the library and of the flowfields program.

# OpenCV's build looks into every folder of modules/, and this one is no module of OpenCV.
if(COMMAND ocv_add_module)
  return()
endif()

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
find_package(nanobind CONFIG REQUIRED)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp ../flowfields_cli/*.cpp)
list(FILTER sources EXCLUDE REGEX "/main.cpp$")
# It has the stable ABI from Python 3.12 on.
nanobind_add_module(_core STABLE_ABI NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
# Its own sources are not held to our warnings.
get_property(own_targets DIRECTORY PROPERTY BUILDSYSTEM_TARGETS)
list(FILTER own_targets INCLUDE REGEX "^nanobind")
set_property(TARGET ${own_targets} APPEND PROPERTY COMPILE_OPTIONS -w)
target_include_directories(_core SYSTEM PRIVATE "${CLI11_INCLUDE_DIR}")
target_compile_definitions(_core PRIVATE FLOWFIELDS_VERSION="${PROJECT_VERSION}")
target_link_libraries(_core PRIVATE flowfields_objects flowfields_io)
set_target_properties(_core PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON CXX_VISIBILITY_PRESET hidden UNITY_BUILD_BATCH_SIZE 0)
set_property(TARGET _core APPEND PROPERTY INSTALL_RPATH ${FLOWFIELDS_OPENCV_RPATH})
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # Nothing but the entry point is exported, so no symbol can meet its namesake in cv2's own OpenCV.
  file(CONFIGURE OUTPUT exports.map CONTENT "{ global: PyInit_*; local: *; };\n")
  target_link_options(_core PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/exports.map")
endif()
install(TARGETS _core LIBRARY DESTINATION flowfields COMPONENT python)
