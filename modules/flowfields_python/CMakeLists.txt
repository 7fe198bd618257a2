# The extension of the Python package. It holds its own copy of the library, and loads the system's OpenCV.

# OpenCV's build looks into every folder of modules/, and this one is no module of OpenCV.
if(COMMAND ocv_add_module)
  return()
endif()

set(PYBIND11_FINDPYTHON ON)
find_package(pybind11 CONFIG REQUIRED)
pybind11_add_module(_core NO_EXTRAS algorithm.cpp arrays.cpp core.cpp flows.cpp sequences.cpp)
target_link_libraries(_core PRIVATE flowfields_objects flowfields_io)
set_target_properties(_core PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # Nothing but the entry point is exported, so no symbol can meet its namesake in cv2's own OpenCV.
  file(CONFIGURE OUTPUT exports.map CONTENT "{ global: PyInit_*; local: *; };\n")
  target_link_options(_core PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/exports.map")
endif()
install(TARGETS _core LIBRARY DESTINATION flowfields COMPONENT python)
