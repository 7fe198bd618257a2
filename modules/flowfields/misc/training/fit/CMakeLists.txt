# The library's own stages, for train.py to call.
cmake_minimum_required(VERSION 3.18)
project(FitTraining VERSION 0.0 LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 17)
include(GNUInstallDirs)
add_subdirectory(../../.. module EXCLUDE_FROM_ALL)
add_library(flowfields_training MODULE stages.cpp differentiable_fit.cpp ../selector/comparisons.cpp)
target_link_libraries(flowfields_training PRIVATE flowfields_objects)
