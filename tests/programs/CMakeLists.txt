# Each source here or below is one program for the tests to record: a/b.c is the target
# program_a_b, built as tests/programs/a/b. Only those that include a librr header are linked with
# librr; the others know nothing of it. The target `programs` builds them all.
add_custom_target(programs)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c *.cpp)
foreach(source IN LISTS sources)
  cmake_path(REMOVE_EXTENSION source OUTPUT_VARIABLE path)
  cmake_path(GET path PARENT_PATH folder)
  cmake_path(GET path FILENAME name)
  string(MAKE_C_IDENTIFIER program_${path} target)
  file(STRINGS ${source} librr_includes REGEX "^#include [<\"]librr[./]")
  if(librr_includes AND NOT TARGET rr)
    continue()
  endif()

  add_executable(${target} ${source})
  set_target_properties(${target} PROPERTIES
                        OUTPUT_NAME ${name}
                        RUNTIME_OUTPUT_DIRECTORY $<1:${CMAKE_CURRENT_BINARY_DIR}/${folder}>)
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  # Tests look for source lines, and rely on assert, in every type of build.
  target_compile_options(${target} PRIVATE -g -UNDEBUG)
  target_link_libraries(${target} PRIVATE Threads::Threads)
  if(librr_includes MATCHES "librr/")
    target_link_libraries(${target} PRIVATE librr::algorithms)
  endif()
  if(librr_includes)
    target_link_libraries(${target} PRIVATE librr::rr)
  endif()
  add_dependencies(programs ${target})
endforeach()
