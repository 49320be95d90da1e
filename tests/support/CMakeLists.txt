add_executable(sample_tool sample/sample_tool.c)
target_link_libraries(sample_tool PRIVATE librr_support)
set_target_properties(sample_tool PROPERTIES
                      RUNTIME_OUTPUT_DIRECTORY $<1:${CMAKE_CURRENT_BINARY_DIR}>)
add_dependencies(support_test sample_tool)
