# Every source here is part of one program, bin/bench. It is not installed.
file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(bench ${sources})
target_include_directories(bench PRIVATE ..)
target_compile_definitions(bench PRIVATE
  BENCH_SOURCE_DIR="${PROJECT_SOURCE_DIR}" BENCH_BUILD_DIR="${PROJECT_BINARY_DIR}")
target_link_libraries(bench PRIVATE ${internal_libraries} m)
