# The tests compile these themselves. This target is never built: it gives the lint their flags.
file(GLOB sources CONFIGURE_DEPENDS uses/*.c)
add_library(header_uses OBJECT EXCLUDE_FROM_ALL ${sources})
target_link_libraries(header_uses PRIVATE librr::rr)
