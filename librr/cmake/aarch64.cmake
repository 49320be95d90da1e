# A toolchain file for Debian's cross compiler and its arm64 libraries.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)
set(ENV{PKG_CONFIG_LIBDIR} /usr/lib/aarch64-linux-gnu/pkgconfig:/usr/share/pkgconfig)
set(CPACK_DEBIAN_PACKAGE_ARCHITECTURE arm64)

# With it, the commands can print their man pages during the build.
find_program(LIBRR_QEMU NAMES qemu-aarch64-static qemu-aarch64)
if(LIBRR_QEMU)
  set(CMAKE_CROSSCOMPILING_EMULATOR ${LIBRR_QEMU})
endif()
