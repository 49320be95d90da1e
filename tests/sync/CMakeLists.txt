# For latches, barriers, semaphores and atomic waits. The target is made in another folder, later.
cmake_language(DEFER DIRECTORY .. CALL set_target_properties program_sync_pool PROPERTIES CXX_STANDARD 20)
