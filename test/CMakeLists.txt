# Data sets, generated scenes, OpenCV's methods and the measures, for the programs that compare.
find_package(OpenCV REQUIRED COMPONENTS video optflow videoio)
set(module_tests "${PROJECT_SOURCE_DIR}/modules/flowfields/test")
file(GLOB evaluation_sources CONFIGURE_DEPENDS evaluation/*.cpp)
list(FILTER evaluation_sources EXCLUDE REGEX "/(flowfields|test)_[^/]*$")
add_library(flowfields_evaluation STATIC ${evaluation_sources})
target_include_directories(flowfields_evaluation PUBLIC . "${module_tests}" PRIVATE ../modules/flowfields/src)
target_link_libraries(flowfields_evaluation PUBLIC flowfields_terminal ${OpenCV_LIBS})
add_executable(flowfields_eval evaluation/flowfields_eval.cpp)
add_executable(flowfields_following evaluation/flowfields_following.cpp)
add_executable(flowfields_benchmark benchmark/flowfields_benchmark.cpp)
foreach(program flowfields_eval flowfields_following flowfields_benchmark)
  target_link_libraries(${program} PRIVATE flowfields_evaluation)
endforeach()
# These two can try other weights, which the library does not offer.
target_link_libraries(flowfields_eval PRIVATE flowfields_objects)
target_link_libraries(flowfields_following PRIVATE flowfields_objects)

# The paper's experiments look between the pipeline's steps, so they link the library's objects.
file(GLOB experiment_sources CONFIGURE_DEPENDS paper/*.cpp)
list(FILTER experiment_sources EXCLUDE REGEX "/(flowfields|test)_[^/]*$")
add_library(flowfields_experiments STATIC ${experiment_sources})
target_include_directories(flowfields_experiments PUBLIC ../modules/flowfields/src)
target_link_libraries(flowfields_experiments PUBLIC flowfields_evaluation)
add_executable(flowfields_paper paper/flowfields_paper.cpp)
target_link_libraries(flowfields_paper PRIVATE flowfields_experiments flowfields_objects)

# So does the harness of the kernels.
add_library(flowfields_kernel_cases STATIC "${module_tests}/kernels/kernel_cases.cpp")
target_include_directories(flowfields_kernel_cases PUBLIC ../modules/flowfields/src)
target_link_libraries(flowfields_kernel_cases PUBLIC flowfields_evaluation)
# The time goes into the kernels, so optimising their callers would only slow the build down.
target_compile_options(flowfields_kernel_cases PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O1>)
add_executable(flowfields_kernels benchmark/flowfields_kernels.cpp)
target_link_libraries(flowfields_kernels PRIVATE flowfields_kernel_cases flowfields_objects)

if(NOT FLOWFIELDS_BUILD_TESTS)
  return()
endif()
find_package(GTest REQUIRED)
find_package(Threads REQUIRED)

find_path(FLOWFIELDS_SAMPLE_DATA aloeGT.png PATHS /usr/share/doc/opencv-doc/examples/data NO_DEFAULT_PATH
  DOC "OpenCV's samples/data folder")

# One program runs the module's own tests and those of the whole product.
file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS test_*.cpp "${module_tests}/test_*.cpp")
list(FILTER test_sources EXCLUDE REGEX "/test_main.cpp$")
add_executable(opencv_test_flowfields ${test_sources})
target_link_libraries(opencv_test_flowfields PRIVATE
  flowfields_objects flowfields_experiments flowfields_kernel_cases GTest::gtest_main Threads::Threads)
target_compile_definitions(opencv_test_flowfields PRIVATE
  FLOWFIELDS_PROGRAMS="$<TARGET_FILE_DIR:flowfields>"
  FLOWFIELDS_TEST_DATA="${module_tests}/data"
  FLOWFIELDS_PRODUCT_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data"
  FLOWFIELDS_SAMPLE_DATA="${FLOWFIELDS_SAMPLE_DATA}")
add_dependencies(opencv_test_flowfields flowfields flowfields_eval flowfields_benchmark flowfields_paper
  flowfields_minimal flowfields_confidence flowfields_matches flowfields_video)
# The time goes into the library, so optimising the tests would only slow the build down.
target_compile_options(opencv_test_flowfields PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)
flowfields_unite_by_folder(opencv_test_flowfields)
target_precompile_headers(opencv_test_flowfields PRIVATE "${module_tests}/test_common.hpp")

# The C++ in the manual, without its #include, for test_manual.cpp.
foreach(page README.md doc/switching.md modules/flowfields/tutorials/flowfields.markdown
             modules/flowfields/tutorials/flowfields_tracking.markdown)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/${page}")
  file(READ "${PROJECT_SOURCE_DIR}/${page}" text)
  string(REPLACE ";" "@semicolon@" text "${text}")
  string(REGEX MATCHALL "```cpp[^`]*" blocks "${text}")
  string(REGEX REPLACE ";?```cpp|#include[^\n]*" "" code "${blocks}")
  set(semicolon ";")
  get_filename_component(name "${page}" NAME_WE)
  file(CONFIGURE OUTPUT "snippets/${name}.inc" CONTENT "${code}" @ONLY)
endforeach()
target_include_directories(opencv_test_flowfields PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")

# Loading OpenCV takes longer than most tests, so CTest runs them by suite. Suites named Accuracy* are slow.
set(suites "")
foreach(source IN LISTS test_sources)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${source}")
  file(STRINGS "${source}" lines REGEX "^TEST(_[FP])?\\(")
  list(TRANSFORM lines REPLACE "^TEST(_[FP])?\\(([A-Za-z0-9]+),.*" "\\2")
  list(APPEND suites ${lines})
endforeach()
list(REMOVE_DUPLICATES suites)
foreach(suite IN LISTS suites)
  add_test(NAME ${suite} COMMAND opencv_test_flowfields "--gtest_filter=${suite}.*:*/${suite}.*")
  set_tests_properties(${suite} PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED: ")
endforeach()

if(NOT FLOWFIELDS_SANITIZE)
  add_test(NAME Install COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/package/check_install.sh" "${PROJECT_BINARY_DIR}")
endif()
