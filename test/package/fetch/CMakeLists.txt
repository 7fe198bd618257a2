# A user's project that fetches the library from the git URL in REPOSITORY.
cmake_minimum_required(VERSION 3.18)
project(Consumer CXX)
set(before "${CMAKE_CXX_FLAGS}|${CMAKE_BUILD_TYPE}|${CMAKE_CXX_STANDARD}|${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")

include(FetchContent)
FetchContent_Declare(flowfields GIT_REPOSITORY "${REPOSITORY}" GIT_TAG main)
FetchContent_MakeAvailable(flowfields)
add_executable(consumer ../consumer.cpp)
target_link_libraries(consumer PRIVATE opencv_flowfields)

get_target_property(options consumer COMPILE_OPTIONS)
set(after "${CMAKE_CXX_FLAGS}|${CMAKE_BUILD_TYPE}|${CMAKE_CXX_STANDARD}|${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
if(options OR NOT before STREQUAL after)
  message(FATAL_ERROR "The library changed the parent's flags: '${options}', '${before}' to '${after}'")
endif()
if(TARGET flowfields OR TARGET flowfields_io OR TARGET opencv_test_flowfields)
  message(FATAL_ERROR "The library added its samples or tests to the parent")
endif()
