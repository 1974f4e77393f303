# A user's project: against an installed rectplan, or one fetched from the git URL in FROM_GIT.
cmake_minimum_required(VERSION 3.18)
project(user C CXX)
set(CMAKE_CXX_STANDARD 17)

if(FROM_GIT)
  include(FetchContent)
  FetchContent_Declare(rectplan GIT_REPOSITORY ${FROM_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(rectplan)
else()
  find_package(rectplan 0.1 REQUIRED)
  add_executable(minimal_static minimal.c)
  target_link_libraries(minimal_static PRIVATE rectplan::rectplan_static)
endif()

add_executable(nesting nesting.cpp)
target_link_libraries(nesting PRIVATE rectplan::rectplan)
