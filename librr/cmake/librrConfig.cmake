# find_package(librr) gives the libraries librr::rr and librr::algorithms, and each command as a
# target such as librr::rrtrace.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
include("${CMAKE_CURRENT_LIST_DIR}/librrTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/librrTesting.cmake")
