# librr_add_test(NAME name
#                REPLAY trace | SEQUENCES file | EXPLORE
#                [STATUS n] [OPTIONS option...] [WORKING_DIRECTORY folder]
#                COMMAND program [argument...])
#
# Adds a CTest test that replays a trace, enforces sequences given as text, or searches for a
# schedule that fails. The program may be a target. Files are relative to the current source
# folder. STATUS is the one that passes, 0 by default. OPTIONS go to rrreplay or rrexplore. A search
# makes the same 2000 runs every time unless OPTIONS say otherwise, and saves a failure as name.zst
# in the current build folder.
function(librr_add_test)
  cmake_parse_arguments(PARSE_ARGV 0 test "EXPLORE"
                        "NAME;REPLAY;SEQUENCES;STATUS;WORKING_DIRECTORY" "OPTIONS;COMMAND")
  if(DEFINED test_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "librr_add_test: unknown arguments: ${test_UNPARSED_ARGUMENTS}")
  endif()
  if(NOT DEFINED test_NAME OR NOT DEFINED test_COMMAND)
    message(FATAL_ERROR "librr_add_test needs NAME and COMMAND")
  endif()
  if(NOT DEFINED test_STATUS)
    set(test_STATUS 0)
  elseif(NOT test_STATUS MATCHES "^[0-9]+$")
    message(FATAL_ERROR "librr_add_test: STATUS is a number, not ${test_STATUS}")
  endif()
  if(NOT DEFINED test_WORKING_DIRECTORY)
    set(test_WORKING_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
  endif()

  if(test_EXPLORE AND NOT DEFINED test_REPLAY AND NOT DEFINED test_SEQUENCES)
    string(REPLACE "/" "_" file "${test_NAME}.zst")
    set(tool $<TARGET_FILE:librr::rrexplore> --seed 1 --expect-status ${test_STATUS}
             --output "${CMAKE_CURRENT_BINARY_DIR}/${file}")
    if(NOT test_OPTIONS MATCHES "(^|;)--(runs|time|exhaustive)(;|=|$)")
      list(APPEND tool --runs 2000)
    endif()
  elseif(DEFINED test_REPLAY AND NOT test_EXPLORE AND NOT DEFINED test_SEQUENCES)
    get_filename_component(file "${test_REPLAY}" ABSOLUTE)
    set(tool $<TARGET_FILE:librr::rrreplay> "${file}")
  elseif(DEFINED test_SEQUENCES AND NOT test_EXPLORE AND NOT DEFINED test_REPLAY)
    get_filename_component(file "${test_SEQUENCES}" ABSOLUTE)
    set(tool $<TARGET_FILE:librr::rrreplay> --sequences "${file}")
  else()
    message(FATAL_ERROR "librr_add_test needs exactly one of REPLAY, SEQUENCES and EXPLORE")
  endif()
  if(NOT test_EXPLORE AND NOT test_STATUS EQUAL 0)
    list(INSERT tool 0 /bin/sh -c "\"$@\"\ntest $? -eq ${test_STATUS}" librr_add_test)
  endif()

  list(GET test_COMMAND 0 program)
  if(TARGET "${program}")
    list(REMOVE_AT test_COMMAND 0)
    list(INSERT test_COMMAND 0 "$<TARGET_FILE:${program}>")
  endif()
  add_test(NAME "${test_NAME}" COMMAND ${tool} ${test_OPTIONS} -- ${test_COMMAND}
           WORKING_DIRECTORY "${test_WORKING_DIRECTORY}")
endfunction()
