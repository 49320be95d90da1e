target_link_libraries(algorithms_test PRIVATE librr::algorithms)
