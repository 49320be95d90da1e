# What users find after an install, and the packages. No file names the prefix, so the tree can move.
include(CMakePackageConfigHelpers)

install(DIRECTORY include/ DESTINATION include)
install(FILES README.md DESTINATION share/doc/librr)
install(DIRECTORY docs traces DESTINATION share/doc/librr
        REGEX "traces/(record|[^/]*\\.(zst|out))$" EXCLUDE) # those serve only the tests

foreach(name IN ITEMS librr librr-algorithms)
  configure_file(librr/cmake/${name}.pc.in ${name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION ${LIBRR_LIBDIR}/pkgconfig)
endforeach()

set(package_folder ${LIBRR_LIBDIR}/cmake/librr)
install(EXPORT librr NAMESPACE librr:: FILE librrTargets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(librrConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES librr/cmake/librrConfig.cmake librr/cmake/librrTesting.cmake
              ${PROJECT_BINARY_DIR}/librrConfigVersion.cmake
        DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB TGZ)
  set(CPACK_SOURCE_GENERATOR "")
  set(CPACK_PACKAGE_CONTACT "The librr project")
  set(CPACK_PACKAGE_VENDOR librr)
  set(CPACK_PACKAGE_FILE_NAME librr-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR})
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
      "Records the order in which a program's threads meet, and enforces it in every replay.")
  set(CPACK_DEBIAN_PACKAGE_SECTION devel)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS libunwind8) # opened at run time, so shlibdeps cannot see it
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS gdb)
  include(CPack)
endif()
