# Each folder with a *_test.c is an area: its *.c files make one Criterion binary, the target
# AREA_test, which CTest runs. A folder's own CMakeLists.txt is read after that target is made.
enable_language(CXX)
pkg_check_modules(CRITERION REQUIRED IMPORTED_TARGET criterion)
get_property(internal_libraries GLOBAL PROPERTY LIBRR_INTERNAL_LIBRARIES)

function(librr_test_area area)
  file(GLOB sources CONFIGURE_DEPENDS ${area}/*.c)
  add_executable(${area}_test ${sources})
  set_target_properties(${area}_test PROPERTIES
                        RUNTIME_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/tests>)
  target_include_directories(${area}_test PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${area}_test PRIVATE ${internal_libraries} PkgConfig::CRITERION
                        $<TARGET_NAME_IF_EXISTS:test_harness>)
  add_test(NAME ${area} COMMAND ${area}_test)
  set_tests_properties(${area} PROPERTIES TIMEOUT 600)
endfunction()

file(GLOB areas CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.c)
list(TRANSFORM areas REPLACE "/.*" "")
list(REMOVE_DUPLICATES areas)
foreach(area IN LISTS areas)
  librr_test_area(${area})
endforeach()

file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
list(TRANSFORM folders REPLACE "/.*" "")
foreach(folder IN LISTS folders)
  add_subdirectory(${folder})
endforeach()
