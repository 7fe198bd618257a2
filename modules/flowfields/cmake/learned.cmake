# What is learned becomes part of the library, so there is no file to find.
set(FLOWFIELDS_SOURCES "${CMAKE_CURRENT_LIST_DIR}/../src")

# Writes the bytes of a file as numbers into generated/flowfields_NAME.inc of the current binary folder.
function(flowfields_embed name path)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${path}")
  file(READ "${path}" digits HEX)
  string(REGEX REPLACE "(..)" "0x\\1," numbers "${digits}")
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/generated")
  file(WRITE "${folder}/${name}.tmp" "${numbers}\n")
  configure_file("${folder}/${name}.tmp" "${folder}/flowfields_${name}.inc" COPYONLY)
endfunction()

function(flowfields_embed_weights)
  flowfields_embed(fit "${FLOWFIELDS_SOURCES}/learned/network/fit.bin")
  flowfields_embed(selector "${FLOWFIELDS_SOURCES}/track/selector.bin")
endfunction()

# For DATA_CNN, which also needs the definition FLOWFIELDS_WITH_DNN.
function(flowfields_embed_network)
  flowfields_embed(network "${FLOWFIELDS_SOURCES}/paper/describe/network.onnx")
endfunction()
