# librr.so: both what users link and what rrtrace preloads. It lives in the user's process, so it
# depends on libc alone. libunwind is opened when a stack is needed; only its headers are used here.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c ../intercept/*.c)
if(NOT sources)
  return()
endif()
pkg_check_modules(LIBRR_UNWIND REQUIRED libunwind)

add_library(rr SHARED ${sources} ../trace/codec.c)
librr_public_library(rr rr)
target_include_directories(rr PRIVATE .. ${LIBRR_UNWIND_INCLUDE_DIRS})
target_link_libraries(rr PUBLIC Threads::Threads PRIVATE ${CMAKE_DL_LIBS})
target_compile_options(rr PRIVATE
  -fexceptions              # cancellation and C++ exceptions unwind through the wrappers
  -ftls-model=initial-exec  # __tls_get_addr may allocate
  -U_FORTIFY_SOURCE         # its inline functions would clash with the wrappers
  -fno-omit-frame-pointer   # a search tells callers apart by them
  -fno-plt)
target_link_options(rr PRIVATE
  LINKER:-z,now             # lazy binding would enter the loader from a hook
  LINKER:-z,nodelete        # threads and exit handlers keep pointers into the library
  LINKER:-z,defs)
