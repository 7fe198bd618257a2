# The same sources build as a library against an installed OpenCV, or as a module inside OpenCV's tree.
if(NOT COMMAND ocv_add_module)
  include(cmake/standalone.cmake)
  return()
endif()

include("${CMAKE_CURRENT_LIST_DIR}/cmake/learned.cmake")
set(the_description "Dense optical flow by the Flow Fields method")

file(GLOB_RECURSE kernels RELATIVE "${CMAKE_CURRENT_LIST_DIR}/src" "${CMAKE_CURRENT_LIST_DIR}/src/*.simd.hpp")
foreach(kernel IN LISTS kernels)
  string(REPLACE ".simd.hpp" "" kernel "${kernel}")
  ocv_add_dispatched_file(${kernel} AVX2 AVX512_SKX)
endforeach()

set(renamed_modules opencv_features2d opencv_calib3d)
if(OPENCV_VERSION_MAJOR GREATER 4)
  set(renamed_modules opencv_features opencv_geometry)
endif()
ocv_add_module(flowfields opencv_core opencv_imgproc ${renamed_modules} opencv_video opencv_ximgproc
  OPTIONAL opencv_dnn WRAP python)
ocv_glob_module_sources()
ocv_module_include_directories(${ZLIB_INCLUDE_DIRS})
ocv_create_module(${ZLIB_LIBRARIES})

# Within opencv_world the module has no target of its own, so its settings go to its source files.
set(own_sources ${OPENCV_MODULE_${the_module}_SOURCES})
list(FILTER own_sources INCLUDE REGEX "\\.cpp$")
set(own_definitions FLOWFIELDS_WITH_ZLIB)
foreach(set AVX2 AVX512_SKX)
  if(";${CPU_DISPATCH_FINAL};" MATCHES ";${set};")
    list(APPEND own_definitions FLOWFIELDS_WITH_${set})
  endif()
endforeach()
flowfields_embed_weights()
if(HAVE_opencv_dnn)
  flowfields_embed_network()
  list(APPEND own_definitions FLOWFIELDS_WITH_DNN)
endif()
set_property(SOURCE ${own_sources} APPEND PROPERTY COMPILE_DEFINITIONS ${own_definitions})
set_property(SOURCE ${own_sources} APPEND PROPERTY INCLUDE_DIRECTORIES
  "${CMAKE_CURRENT_BINARY_DIR}/generated" ${ZLIB_INCLUDE_DIRS})
if(CV_GCC OR CV_CLANG)
  # NaN marks missing data, whatever ENABLE_FAST_MATH says. Fused multiply-adds round differently, and results must
  # not depend on the processor.
  set_property(SOURCE ${own_sources} APPEND PROPERTY COMPILE_OPTIONS
    -fno-fast-math -fno-finite-math-only -fno-unsafe-math-optimizations -ffp-contract=off -fno-math-errno
    $<$<CXX_COMPILER_ID:GNU>:-fno-trapping-math>)
endif()

# The tests reach the stages through the module's objects, since the library does not export them.
if(TARGET ${the_module})
  target_compile_features(${the_module} PRIVATE cxx_std_17)
  set(own_objects $<TARGET_OBJECTS:${the_module}>)
else()
  set_property(SOURCE ${own_sources} APPEND PROPERTY COMPILE_OPTIONS ${CMAKE_CXX17_STANDARD_COMPILE_OPTION})
  set(own_objects "$<FILTER:$<TARGET_OBJECTS:opencv_world>,INCLUDE,opencv_world[.]dir/.*(flowfields/src/|_kernel[.]avx)>")
endif()
ocv_add_accuracy_tests()
if(TARGET opencv_test_flowfields)
  if(BUILD_SHARED_LIBS)
    target_sources(opencv_test_flowfields PRIVATE "${own_objects}")
    ocv_target_link_libraries(opencv_test_flowfields PRIVATE ${ZLIB_LIBRARIES})
  endif()
  set_target_properties(opencv_test_flowfields PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 16)
  target_compile_features(opencv_test_flowfields PRIVATE cxx_std_17)
  target_compile_options(opencv_test_flowfields PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)
  target_include_directories(opencv_test_flowfields PRIVATE
    "${CMAKE_CURRENT_LIST_DIR}/src" "${CMAKE_CURRENT_LIST_DIR}/test")
  target_compile_definitions(opencv_test_flowfields PRIVATE
    FLOWFIELDS_TEST_DATA="${CMAKE_CURRENT_LIST_DIR}/test/data")
endif()
ocv_add_perf_tests()
