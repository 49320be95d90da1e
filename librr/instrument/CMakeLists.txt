# What rrcc links into the user's modules, and the files beside it in lib/librr.
set(folder ${LIBRR_LIBDIR}/librr)
set(built ${PROJECT_BINARY_DIR}/${folder})

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(rr_hooks STATIC ${sources})
set_target_properties(rr_hooks PROPERTIES ARCHIVE_OUTPUT_DIRECTORY $<1:${built}>
                      INTERPROCEDURAL_OPTIMIZATION OFF)
target_include_directories(rr_hooks PRIVATE ..)
target_compile_options(rr_hooks PRIVATE
  -O2                   # in any build: wrappers must jump to each other, to keep their caller
  -g0                   # a debugger steps over the hooks
  -fno-builtin          # a call that the compiler made up would be wrapped in turn
  -U_FORTIFY_SOURCE -fno-sanitize=all -fno-stack-protector -fno-lto
  -ffunction-sections -falign-functions=64
  $<$<STREQUAL:${CMAKE_SYSTEM_PROCESSOR},x86_64>:-mcx16>)

# rrcc links librr only into modules that use <librr.h>. The linker would find librr itself needed
# by all, for its wrappers, so it is shown this stand-in, which has only the public names.
set(headers ${PROJECT_SOURCE_DIR}/include/librr.h ${PROJECT_SOURCE_DIR}/include/librr/detail/macros.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${headers})
set(definitions "")
foreach(header IN LISTS headers)
  file(READ ${header} text)
  string(REGEX MATCHALL "\nRR_API_ [^(]*\\(" declarations "${text}")
  list(TRANSFORM declarations REPLACE ".*[ *](rr_[a-z_]+)\\($" "void \\1(void) {}\n")
  string(APPEND definitions ${declarations})
endforeach()
file(CONFIGURE OUTPUT stand_in.c CONTENT "${definitions}")
add_library(rr_stand_in MODULE ${CMAKE_CURRENT_BINARY_DIR}/stand_in.c)
set_target_properties(rr_stand_in PROPERTIES LIBRARY_OUTPUT_DIRECTORY $<1:${built}>
                      C_VISIBILITY_PRESET default EXPORT_COMPILE_COMMANDS OFF)
target_compile_options(rr_stand_in PRIVATE -w)
target_link_options(rr_stand_in PRIVATE LINKER:-soname,$<TARGET_SONAME_FILE_NAME:rr>)

configure_file(gcc.specs ${built} COPYONLY)
configure_file(rrcc_prelude.h ${built} COPYONLY)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/include ${PROJECT_BINARY_DIR}/include SYMBOLIC)

install(TARGETS rr_hooks rr_stand_in ARCHIVE DESTINATION ${folder} LIBRARY DESTINATION ${folder})
install(FILES gcc.specs rrcc_prelude.h DESTINATION ${folder})
