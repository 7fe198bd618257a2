find_package(OpenCV REQUIRED COMPONENTS core imgproc imgcodecs video optflow)

# Files, formats, data sets and generated scenes, for the programs and the tests.
file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(flowfields_support STATIC ${support_sources})
target_include_directories(flowfields_support PUBLIC
  . ../modules/flowfields/include
  ../modules/flowfields/src) # for names.hpp
target_link_libraries(flowfields_support PUBLIC ${OpenCV_LIBS})

foreach(program flowfields flowfields_eval flowfields_benchmark)
  add_executable(${program} ${program}.cpp)
  target_link_libraries(${program} PRIVATE flowfields_support opencv_flowfields)
endforeach()

add_executable(flowfields_minimal minimal.cpp)
target_link_libraries(flowfields_minimal PRIVATE opencv_flowfields opencv_imgcodecs)

file(RELATIVE_PATH bin_to_lib "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
set_target_properties(flowfields PROPERTIES INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
install(TARGETS flowfields)
