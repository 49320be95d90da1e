# Each rr*.c is the main of one command. The target librr_tools builds them all.
add_custom_target(librr_tools)
file(GLOB mains CONFIGURE_DEPENDS rr*.c)
foreach(main IN LISTS mains)
  cmake_path(GET main STEM name)
  librr_tool(${name} ${main})
  add_dependencies(${name} rr) # the commands look for the runtime when they run
  add_dependencies(librr_tools ${name})
endforeach()

add_dependencies(rrcc rr_hooks rr_stand_in)
add_dependencies(rrc++ rr_hooks rr_stand_in)
target_link_libraries(rrdemo PRIVATE librr_demo)
