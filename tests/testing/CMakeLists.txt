target_link_libraries(testing_test PRIVATE librr::rr)
target_compile_definitions(testing_test PRIVATE CMAKE_COMMAND="${CMAKE_COMMAND}"
                           CTEST_COMMAND="${CMAKE_CTEST_COMMAND}")

# The tutorial's test builds these itself. This target is never built: it gives the lint its flags.
file(GLOB sources ${PROJECT_SOURCE_DIR}/docs/tutorial/*.c)
add_library(tutorial_sources OBJECT EXCLUDE_FROM_ALL ${sources})
target_link_libraries(tutorial_sources PRIVATE librr::rr)
