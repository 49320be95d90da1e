# The tests build the consumer themselves. This target is never built: it gives the lint its flags.
add_library(install_consumer OBJECT EXCLUDE_FROM_ALL consumer/counter.c)
target_link_libraries(install_consumer PRIVATE librr::rr)
target_compile_definitions(install_test PRIVATE CMAKE_COMMAND="${CMAKE_COMMAND}")
