# Every area links this library. Its own tests are in tests/support.
file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(test_harness STATIC ${sources})
target_include_directories(test_harness PUBLIC ..)
target_link_libraries(test_harness PUBLIC librr_support PkgConfig::CRITERION)
target_compile_definitions(test_harness PRIVATE
                           SOURCE_DIRECTORY="${PROJECT_SOURCE_DIR}"
                           BUILD_DIRECTORY="${PROJECT_BINARY_DIR}")
