# The tests compile the samples themselves. This target is never built: it gives the lint their flags.
add_library(symbols_samples OBJECT EXCLUDE_FROM_ALL samples/sample.c samples/sample.cpp)
target_include_directories(symbols_samples PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(symbols_samples PRIVATE RR_DISABLE)
