# Shortens the builds of OpenCV, which runs this for each of its modules. The code that a flow or a peer spends its
# time in is optimised in full, and the rest as little as CMAKE_CXX_FLAGS_RELEASE says.
set(busy_modules core imgproc flowfields)
set(busy_files cpu_kernels/ convolution_layer layers_common elementwise_layers
  sift ptsetreg sparse_match_interpolators fgs_filter dis_flow variational_refinement deepflow)
list(JOIN busy_files "|" busy_files)

string(REPLACE opencv_ "" module_name ${the_module})
# Nothing is timed under an emulator.
if(module_name IN_LIST busy_modules AND NOT CMAKE_CROSSCOMPILING)
  target_compile_options(${the_module} PRIVATE -O3)
endif()

# A source may share the module's precompiled header if that is what it begins with, and it has no flags of its own.
set(header "${CMAKE_CURRENT_SOURCE_DIR}/src/precomp.hpp")
if(EXISTS "${header}" AND NOT module_name STREQUAL flowfields)
  target_precompile_headers(${the_module} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:${header}>")
  get_target_property(module_sources ${the_module} SOURCES)
  list(FILTER module_sources INCLUDE REGEX "\\.(c|cc|cpp)$")
  foreach(source IN LISTS module_sources)
    set(first_directive "")
    get_source_file_property(own_flags "${source}" COMPILE_FLAGS)
    if(source MATCHES "/${module_name}/.*(${busy_files})" AND NOT module_name IN_LIST busy_modules)
      set_property(SOURCE "${source}" APPEND PROPERTY COMPILE_OPTIONS -O3)
    elseif(EXISTS "${source}" AND NOT own_flags)
      file(STRINGS "${source}" first_directive REGEX "^ *#" LIMIT_COUNT 1)
    endif()
    if(NOT first_directive MATCHES "include \"[./]*precomp.hpp\"")
      set_source_files_properties("${source}" PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
    endif()
  endforeach()
endif()
