# What is learned becomes part of the library, so there is no file to find.
set(FLOWFIELDS_SOURCES "${CMAKE_CURRENT_LIST_DIR}/../src")

# Writes the bytes of a file as numbers into flowfields_NAME.inc.
function(flowfields_embed target name path)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${path}")
  file(READ "${path}" digits HEX)
  string(REGEX REPLACE "(..)" "0x\\1," numbers "${digits}")
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/generated")
  file(WRITE "${folder}/${name}.tmp" "${numbers}\n")
  configure_file("${folder}/${name}.tmp" "${folder}/flowfields_${name}.inc" COPYONLY)
  target_include_directories(${target} PRIVATE "${folder}")
endfunction()

function(flowfields_add_weights target)
  flowfields_embed(${target} fit "${FLOWFIELDS_SOURCES}/fit/fit.bin")
endfunction()

# Gives a target DATA_CNN.
function(flowfields_add_network target)
  flowfields_embed(${target} network "${FLOWFIELDS_SOURCES}/features/network.onnx")
  target_compile_definitions(${target} PRIVATE FLOWFIELDS_WITH_DNN)
endfunction()
