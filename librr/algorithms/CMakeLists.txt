# The correct algorithms are a public library. rrdemo takes their objects instead, because the
# broken ones share their inner steps.
file(GLOB correct CONFIGURE_DEPENDS
     common/*.c locks/*.c semaphores/*.c monitors/*.c problems/*.c atomics/*.c)
add_library(librr_algorithm_objects OBJECT ${correct})
target_include_directories(librr_algorithm_objects PUBLIC ..)
target_link_libraries(librr_algorithm_objects PUBLIC rr)

add_library(rr_algorithms SHARED $<TARGET_OBJECTS:librr_algorithm_objects>)
librr_public_library(rr_algorithms algorithms)
target_link_libraries(rr_algorithms PUBLIC rr)
set_target_properties(rr_algorithms PROPERTIES INSTALL_RPATH $ORIGIN)

file(GLOB demo CONFIGURE_DEPENDS broken/*.c demo/*.c)
add_library(librr_demo STATIC ${demo})
set_target_properties(librr_demo PROPERTIES PREFIX "")
target_link_libraries(librr_demo PUBLIC librr_algorithm_objects)
