# The layout and the compiler options of every target in the project.

# The build tree mirrors the installed one, and neither depends on where it is: a tool finds the
# runtime from its own path. That is why the library folder is not left to GNUInstallDirs.
set(LIBRR_BINDIR bin)
set(LIBRR_LIBDIR lib)
set(LIBRR_LIBDIR_FROM_BIN ../${LIBRR_LIBDIR})
# A generator expression stops multi-configuration generators from adding a folder of their own.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/${LIBRR_BINDIR}>)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/${LIBRR_LIBDIR}>)
set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)
# The private files' folder must exist first, or configure_file would make a file of that name.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${LIBRR_LIBDIR}/librr)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS ON)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(THREADS_PREFER_PTHREAD_FLAG ON)

add_compile_definitions(
  _GNU_SOURCE
  LIBRR_VERSION="${PROJECT_VERSION}"
  LIBRR_LIBDIR_FROM_BIN="${LIBRR_LIBDIR_FROM_BIN}")

add_compile_options(
  -Wall -Wextra -Wshadow -Wconversion -Wformat=2 -Wundef -Wvla -Wpointer-arith
  -Wimplicit-fallthrough
  "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes;-Wold-style-definition>"
  # gcc warns of every snprintf that may cut its text, which is what snprintf is for.
  $<$<C_COMPILER_ID:GNU>:-Wno-format-truncation>
  $<$<BOOL:${LIBRR_WERROR}>:-Werror>
  "-ffile-prefix-map=${PROJECT_SOURCE_DIR}/="
  "-ffile-prefix-map=${CMAKE_BINARY_DIR}=.")
add_link_options(LINKER:--as-needed)
