find_package(Threads REQUIRED)
target_link_libraries(sparsix PRIVATE Threads::Threads)
target_include_directories(sparsix PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_definitions(sparsix PRIVATE SPARSIX_VERSION="${PROJECT_VERSION}")

add_subdirectory(input)
add_subdirectory(store)

target_sources(sparsix PRIVATE
  types.cpp
  bits/buffer.cpp)
