# The tests of the stages, against the Debian packages that run.sh unpacks into ROOT. OpenCV's own CMake package
# would need all of its modules there.
cmake_minimum_required(VERSION 3.18)
project(StageTests CXX)
get_filename_component(top ../.. ABSOLUTE)
set(module "${top}/modules/flowfields")
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 25)
add_compile_options(-Wall -Wextra -Werror -Wno-psabi "-idirafter${ROOT}/usr/include")
include_directories("${module}/include" "${module}/src" "${module}/test")
include_directories(SYSTEM "${ROOT}/usr/include/opencv4" "${ROOT}/usr/include/aarch64-linux-gnu/opencv4")

file(GLOB_RECURSE library "${module}/src/*.cpp")
add_library(stages OBJECT ${library})
target_compile_options(stages PRIVATE -O2 -ffp-contract=off)
include("${module}/cmake/learned.cmake")
flowfields_embed_weights()
target_include_directories(stages PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/generated")

file(GLOB_RECURSE tests "${module}/test/*.cpp")
list(FILTER tests EXCLUDE REGEX "/test_main.cpp$|/test/api/[^/]*$")
add_executable(stage_tests ${tests} $<TARGET_OBJECTS:stages>)
target_compile_definitions(stage_tests PRIVATE FLOWFIELDS_TEST_DATA="${module}/test/data")
foreach(name gtest_main.a gtest.a opencv_core.so opencv_imgproc.so opencv_imgcodecs.so opencv_features2d.so
             opencv_calib3d.so opencv_video.so opencv_ximgproc.so)
  target_link_libraries(stage_tests PRIVATE "${ROOT}/usr/lib/aarch64-linux-gnu/lib${name}")
endforeach()
target_link_options(stage_tests PRIVATE LINKER:--allow-shlib-undefined)
