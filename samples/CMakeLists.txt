find_package(OpenCV REQUIRED COMPONENTS core imgproc imgcodecs videoio)

# Files, formats and videos, for the programs, the Python package and the tests.
file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp sequence/*.cpp)
add_library(flowfields_support STATIC ${support_sources})
target_include_directories(flowfields_support PUBLIC
  . ../modules/flowfields/include
  ../modules/flowfields/src) # for names.hpp
target_link_libraries(flowfields_support PUBLIC ${OpenCV_LIBS})
set_target_properties(flowfields_support PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
flowfields_unite_by_folder(flowfields_support)
if(NOT FLOWFIELDS_BUILD_SAMPLES AND NOT FLOWFIELDS_BUILD_TESTS)
  return()
endif()

add_executable(flowfields flowfields.cpp commands/pair.cpp commands/sequence.cpp)
target_link_libraries(flowfields PRIVATE flowfields_support opencv_flowfields)
file(RELATIVE_PATH bin_to_lib "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
set_target_properties(flowfields PROPERTIES INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
install(TARGETS flowfields)

add_executable(flowfields_minimal minimal.cpp)
target_link_libraries(flowfields_minimal PRIVATE opencv_flowfields opencv_imgcodecs)

# Data sets, generated scenes, OpenCV's methods and the measures, for the programs that compare.
find_package(OpenCV REQUIRED COMPONENTS video optflow)
file(GLOB evaluation_sources CONFIGURE_DEPENDS evaluation/*.cpp)
add_library(flowfields_evaluation STATIC ${evaluation_sources})
target_link_libraries(flowfields_evaluation PUBLIC flowfields_support ${OpenCV_LIBS})

# The paper's experiments look inside the search, so they link the library's objects.
file(GLOB experiment_sources CONFIGURE_DEPENDS experiments/*.cpp)
add_library(flowfields_experiments STATIC ${experiment_sources})
target_link_libraries(flowfields_experiments PUBLIC flowfields_evaluation)
add_executable(flowfields_paper flowfields_paper.cpp)
target_link_libraries(flowfields_paper PRIVATE flowfields_experiments flowfields_objects)

foreach(program flowfields_eval flowfields_benchmark)
  add_executable(${program} ${program}.cpp)
  target_link_libraries(${program} PRIVATE flowfields_evaluation flowfields_support opencv_flowfields)
endforeach()
