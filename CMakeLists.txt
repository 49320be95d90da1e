cmake_minimum_required(VERSION 3.21)
project(librr VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Record and replay for threaded C and C++ programs")

option(LIBRR_WERROR "Treat warnings as errors" OFF)
if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_TESTING "Build the tests, which need Criterion" ON)
  set(LIBRR_BUILD_TESTS ${BUILD_TESTING})
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "The type of build" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
else()
  # BUILD_TESTING belongs to the project that embeds this one.
  option(LIBRR_BUILD_TESTS "Build the tests of librr, which need Criterion" OFF)
endif()

include(librr/cmake/Settings.cmake)
include(librr/cmake/Targets.cmake)
include(librr/cmake/librrTesting.cmake) # for projects that embed this one

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)

add_subdirectory(librr)
add_subdirectory(tools)
include(librr/cmake/Package.cmake)
if(LIBRR_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
