# Each folder with a CMakeLists.txt is a room. The runtime comes first, for others to build on.
add_subdirectory(runtime)
file(GLOB rooms CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
list(TRANSFORM rooms REPLACE "/.*" "")
list(REMOVE_ITEM rooms runtime)
foreach(room IN LISTS rooms)
  add_subdirectory(${room})
endforeach()
