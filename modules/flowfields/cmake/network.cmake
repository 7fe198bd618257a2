# Gives a target DATA_CNN. The built-in model becomes part of the library, so there is no file to find.
set(FLOWFIELDS_MODEL "${CMAKE_CURRENT_LIST_DIR}/../src/features/network.onnx")

function(flowfields_add_network target)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${FLOWFIELDS_MODEL}")
  file(READ "${FLOWFIELDS_MODEL}" digits HEX)
  string(REGEX REPLACE "(..)" "0x\\1," numbers "${digits}")
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/generated")
  file(WRITE "${folder}/network.tmp" "${numbers}\n")
  configure_file("${folder}/network.tmp" "${folder}/flowfields_network.inc" COPYONLY)
  target_include_directories(${target} PRIVATE "${folder}")
  target_compile_definitions(${target} PRIVATE FLOWFIELDS_WITH_DNN)
endfunction()
