# The tests of the stages, against the Debian packages that run.sh unpacks into ROOT. OpenCV's own CMake package
# would need all of its modules there.
cmake_minimum_required(VERSION 3.18)
project(StageTests CXX)
get_filename_component(top ../.. ABSOLUTE)
set(module "${top}/modules/flowfields")
file(GLOB_RECURSE library "${module}/src/*.cpp")
file(GLOB tests "${top}/test/test_common.cpp" "${top}/test/cost/*.cpp" "${top}/test/densify/*.cpp"
  "${top}/test/features/*.cpp" "${top}/test/search/*.cpp" "${top}/samples/evaluation/scenes.cpp"
  "${top}/samples/support/files.cpp" "${top}/samples/support/pictures.cpp")
set_source_files_properties(${library} PROPERTIES COMPILE_OPTIONS "-O2;-ffp-contract=off")

add_executable(stage_tests ${library} ${tests})
target_compile_features(stage_tests PRIVATE cxx_std_17)
target_compile_options(stage_tests PRIVATE -Wall -Wextra -Werror -Wno-psabi "-idirafter${ROOT}/usr/include")
target_compile_definitions(stage_tests PRIVATE FLOWFIELDS_TEST_DATA="${top}/test/data")
target_precompile_headers(stage_tests PRIVATE "${top}/test/test_common.hpp")
set_source_files_properties(${library} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
target_include_directories(stage_tests PRIVATE "${module}/include" "${module}/src" "${top}/test" "${top}/samples")
target_include_directories(stage_tests SYSTEM PRIVATE
  "${ROOT}/usr/include/opencv4" "${ROOT}/usr/include/aarch64-linux-gnu/opencv4")
foreach(name gtest_main.a gtest.a opencv_core.so opencv_imgproc.so opencv_imgcodecs.so opencv_features2d.so
             opencv_video.so opencv_ximgproc.so)
  target_link_libraries(stage_tests PRIVATE "${ROOT}/usr/lib/aarch64-linux-gnu/lib${name}")
endforeach()
target_link_options(stage_tests PRIVATE LINKER:--allow-shlib-undefined)
