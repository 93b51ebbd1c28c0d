# The C interface holds its own copy of the static library, and exports none of it.
add_library(sparsix_c SHARED boundary.cpp build.cpp grep.cpp index.cpp next.cpp pairs.cpp query.cpp)
add_library(sparsix::c ALIAS sparsix_c)
set_target_properties(sparsix_c PROPERTIES
  EXPORT_NAME c
  VERSION ${PROJECT_VERSION}
  SOVERSION 1
  UNITY_BUILD ON
  LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_compile_definitions(sparsix_c PRIVATE SPARSIX_VERSION="${PROJECT_VERSION}")
target_include_directories(sparsix_c
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/engine/include>
  PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(sparsix_c PRIVATE sparsix)
target_link_options(sparsix_c PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
# A thread may outlive a query that was stopped, so dlclose() must leave the code in place.
target_link_options(sparsix_c PRIVATE LINKER:-z,nodelete)

if(NOT PROJECT_IS_TOP_LEVEL AND NOT SPARSIX_INSTALL)
  set_target_properties(sparsix_c PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
