# For FetchContent and add_subdirectory: has Cargo build the shared library, as rectplan::rectplan.
cmake_minimum_required(VERSION 3.18)
project(rectplan LANGUAGES NONE)

find_program(RECTPLAN_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)
set(RECTPLAN_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/target" CACHE PATH "Where Cargo builds rectplan")
set(RECTPLAN_RUST_TARGET "" CACHE STRING "Rust's target triple, if it is not this machine's")

set(cargo_arguments build --release --locked --lib --no-default-features --target-dir "${RECTPLAN_TARGET_DIR}")
if(RECTPLAN_RUST_TARGET)
  list(APPEND cargo_arguments --target ${RECTPLAN_RUST_TARGET})
elseif(CMAKE_CROSSCOMPILING)
  message(FATAL_ERROR "Set RECTPLAN_RUST_TARGET to the Rust target triple to build for.")
endif()
get_filename_component(built "${RECTPLAN_TARGET_DIR}/${RECTPLAN_RUST_TARGET}/release" ABSOLUTE)

add_library(rectplan::rectplan SHARED IMPORTED GLOBAL)
if(WIN32)
  if(MSVC)
    set(linked "${built}/rectplan.dll.lib")
  else()
    set(linked "${built}/librectplan.dll.a")
  endif()
  set_target_properties(rectplan::rectplan PROPERTIES IMPORTED_LOCATION "${built}/rectplan.dll" IMPORTED_IMPLIB "${linked}")
else()
  set(linked "${built}/librectplan${CMAKE_SHARED_LIBRARY_SUFFIX}")
  set_target_properties(rectplan::rectplan PROPERTIES IMPORTED_LOCATION "${linked}")
endif()
target_include_directories(rectplan::rectplan INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/include")

add_custom_target(rectplan_cargo
  COMMAND "${RECTPLAN_CARGO}" ${cargo_arguments}
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  BYPRODUCTS "${linked}"
  USES_TERMINAL VERBATIM)
add_dependencies(rectplan::rectplan rectplan_cargo)
