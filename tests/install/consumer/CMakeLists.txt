# A project that uses librr as a stranger would: installed, or with LIBRR_URL from a git repository.
cmake_minimum_required(VERSION 3.21)
project(consumer C)

if(LIBRR_URL)
  include(FetchContent)
  FetchContent_Declare(librr GIT_REPOSITORY ${LIBRR_URL} GIT_TAG ${LIBRR_TAG})
  FetchContent_MakeAvailable(librr)
else()
  find_package(librr 0.1 REQUIRED)
endif()

add_executable(counter counter.c)
target_link_libraries(counter PRIVATE librr::rr)
file(GENERATE OUTPUT tools.txt CONTENT $<TARGET_FILE_DIR:librr::rrtrace>)
