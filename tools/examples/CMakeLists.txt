# Builds on its own against an installed sparsix, or as part of a project that has the target.
cmake_minimum_required(VERSION 3.22)
project(sparsix_examples LANGUAGES CXX)

if(NOT TARGET sparsix::sparsix)
  find_package(sparsix 1 REQUIRED)
endif()

add_executable(prefork_pool prefork_pool.cpp)
target_link_libraries(prefork_pool PRIVATE sparsix::sparsix)
