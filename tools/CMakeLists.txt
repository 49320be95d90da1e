# Each rr*.c is the main of one command. The target librr_tools builds them all.
add_custom_target(librr_tools)
file(GLOB mains CONFIGURE_DEPENDS rr*.c)
foreach(main IN LISTS mains)
  cmake_path(GET main STEM name)
  librr_tool(${name} ${main})
  add_dependencies(librr_tools ${name})
endforeach()

foreach(name IN ITEMS rrtrace rrreplay)
  if(TARGET ${name} AND TARGET rr)
    add_dependencies(${name} rr)
  endif()
endforeach()

add_dependencies(rrcc rr rr_hooks rr_stand_in)
add_dependencies(rrc++ rr rr_hooks rr_stand_in)

if(TARGET rrdemo)
  target_link_libraries(rrdemo PRIVATE librr_demo)
endif()
