# The same sources build as a module inside OpenCV's tree, or as a library against an installed OpenCV.
if(COMMAND ocv_add_module)
  include("${CMAKE_CURRENT_LIST_DIR}/cmake/contrib.cmake")
else()
  include(cmake/standalone.cmake)
endif()
