# The program that train.sh needs, with its own copy of the library.
cmake_minimum_required(VERSION 3.18)
project(JudgeTraining VERSION 0.0 LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 17)
include(GNUInstallDirs)
add_subdirectory(../../.. module EXCLUDE_FROM_ALL)
find_package(OpenCV REQUIRED COMPONENTS imgcodecs)
add_executable(flowfields_judge_examples examples.cpp)
target_link_libraries(flowfields_judge_examples PRIVATE flowfields_objects opencv_imgcodecs)
