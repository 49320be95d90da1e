# bin/soak, which is not installed. CTest runs a seeded minute of it.
file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(soak ${sources})
target_include_directories(soak PRIVATE ..)
target_compile_definitions(soak PRIVATE
  SOAK_SOURCE_DIR="${PROJECT_SOURCE_DIR}" SOAK_BUILD_DIR="${PROJECT_BINARY_DIR}")
target_link_libraries(soak PRIVATE librr_support)
add_test(NAME soak COMMAND soak --seed 1 --time 60)
