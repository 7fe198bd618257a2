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

target_compile_definitions(${the_module} PRIVATE FLOWFIELDS_WITH_ZLIB)
target_compile_features(${the_module} PRIVATE cxx_std_17)
if(CV_GCC OR CV_CLANG)
  # Fused multiply-adds round differently, and results must not depend on the processor.
  target_compile_options(${the_module} PRIVATE -ffp-contract=off -fno-math-errno)
endif()
foreach(set AVX2 AVX512_SKX)
  if(";${CPU_DISPATCH_FINAL};" MATCHES ";${set};")
    target_compile_definitions(${the_module} PRIVATE FLOWFIELDS_WITH_${set})
  endif()
endforeach()

flowfields_add_weights(${the_module})
if(HAVE_opencv_dnn)
  flowfields_add_network(${the_module})
endif()

# The tests reach the stages through the module's objects, which a single world library does not have.
if(NOT BUILD_opencv_world)
  ocv_add_accuracy_tests()
endif()
if(TARGET opencv_test_flowfields)
  if(BUILD_SHARED_LIBS)
    target_sources(opencv_test_flowfields PRIVATE $<TARGET_OBJECTS:${the_module}>)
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
