# A project that uses an installed Spica. Put examples/phases.c and phases.f90 beside this file.
cmake_minimum_required(VERSION 3.13)
project(uses_spica C)

find_package(spica 0.1 REQUIRED)

add_executable(on_shared phases.c)
target_link_libraries(on_shared PRIVATE spica::spica)

add_executable(on_static phases.c)
target_link_libraries(on_static PRIVATE spica::static)

if(WITH_FORTRAN)
  enable_language(Fortran)
  add_executable(in_fortran phases.f90 ${spica_FORTRAN_SOURCE})
  target_link_libraries(in_fortran PRIVATE spica::spica)
endif()
