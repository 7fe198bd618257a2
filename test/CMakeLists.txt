find_package(GTest REQUIRED)
find_package(Threads REQUIRED)

find_path(FLOWFIELDS_SAMPLE_DATA aloeGT.png PATHS /usr/share/doc/opencv-doc/examples/data NO_DEFAULT_PATH
  DOC "OpenCV's samples/data folder")

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS test_*.cpp)
add_executable(opencv_test_flowfields ${test_sources})
target_include_directories(opencv_test_flowfields PRIVATE .)
target_link_libraries(opencv_test_flowfields PRIVATE
  flowfields_objects flowfields_experiments GTest::gtest_main Threads::Threads)
target_compile_definitions(opencv_test_flowfields PRIVATE
  FLOWFIELDS_PROGRAMS="$<TARGET_FILE_DIR:flowfields>"
  FLOWFIELDS_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data"
  FLOWFIELDS_SAMPLE_DATA="${FLOWFIELDS_SAMPLE_DATA}")
add_dependencies(opencv_test_flowfields flowfields flowfields_eval flowfields_benchmark flowfields_minimal
  flowfields_paper)
# The time goes into the library, so optimising the tests would only slow the build down.
target_compile_options(opencv_test_flowfields PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)
flowfields_unite_by_folder(opencv_test_flowfields)
target_precompile_headers(opencv_test_flowfields PRIVATE test_common.hpp)

# The C++ in the README and the tutorial, without its #include, for test_manual.cpp.
foreach(page README.md doc/tutorial.md)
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
