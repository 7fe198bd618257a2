# A user's project, which knows only the installed package.
cmake_minimum_required(VERSION 3.18)
project(Consumer CXX)
find_package(OpenCVFlowFields REQUIRED)
add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE opencv_flowfields)
