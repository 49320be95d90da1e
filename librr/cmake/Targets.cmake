# The kinds of target that the rooms are made of.

# librr_internal_library(NAME [LIBRARY...])
# Builds every source under the current folder as the static library librr_NAME.
function(librr_internal_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
  add_library(librr_${name} STATIC ${sources})
  set_target_properties(librr_${name} PROPERTIES PREFIX "")
  target_include_directories(librr_${name} PUBLIC
                             ${PROJECT_SOURCE_DIR}/librr ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(librr_${name} PUBLIC ${ARGN})
  set_property(GLOBAL APPEND PROPERTY LIBRR_INTERNAL_LIBRARIES librr_${name})
endfunction()

# librr_public_library(TARGET NAME)
# Installs the library TARGET and offers it to users as librr::NAME.
function(librr_public_library target name)
  add_library(librr::${name} ALIAS ${target})
  target_include_directories(${target} PUBLIC
                             $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                             $<INSTALL_INTERFACE:include>)
  set_target_properties(${target} PROPERTIES
                        EXPORT_NAME ${name}
                        SOVERSION 1
                        VERSION 1.${PROJECT_VERSION_MINOR}.${PROJECT_VERSION_PATCH}
                        ARCHIVE_OUTPUT_DIRECTORY ${CMAKE_LIBRARY_OUTPUT_DIRECTORY})
  target_link_options(${target} PRIVATE
                      "-Wl,--version-script=${CMAKE_CURRENT_FUNCTION_LIST_DIR}/exports.map")
  install(TARGETS ${target} EXPORT librr
          LIBRARY DESTINATION ${LIBRR_LIBDIR} ARCHIVE DESTINATION ${LIBRR_LIBDIR})
endfunction()

# librr_tool(NAME SOURCE...)
# Builds and installs a command, with the man page and the completion that it prints itself.
function(librr_tool name)
  add_executable(${name} ${ARGN})
  get_property(libraries GLOBAL PROPERTY LIBRR_INTERNAL_LIBRARIES)
  target_link_libraries(${name} PRIVATE ${libraries})
  set_target_properties(${name} PROPERTIES INSTALL_RPATH $ORIGIN/${LIBRR_LIBDIR_FROM_BIN})
  add_executable(librr::${name} ALIAS ${name})
  install(TARGETS ${name} EXPORT librr RUNTIME DESTINATION ${LIBRR_BINDIR})
  if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
    librr_capture_output(${name} --print-man-page share/man/man1 ${name}.1)
    librr_capture_output(${name} --print-completion share/bash-completion/completions ${name})
  endif()
endfunction()

function(librr_capture_output tool flag folder file)
  set(output ${PROJECT_BINARY_DIR}/${folder}/${file})
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${folder})
  add_custom_command(TARGET ${tool} POST_BUILD COMMAND ${tool} ${flag} > ${output}
                     BYPRODUCTS ${output} VERBATIM)
  install(FILES ${output} DESTINATION ${folder})
endfunction()
