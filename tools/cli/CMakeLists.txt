find_package(CLI11 2.1 REQUIRED)
find_package(Threads REQUIRED)

add_library(sparsix_cli STATIC
  command_line.cpp
  console.cpp
  escape.cpp
  help.cpp
  input_flags.cpp
  program.cpp
  progress_line.cpp
  rows.cpp
  units.cpp)
target_include_directories(sparsix_cli PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
target_link_libraries(sparsix_cli PUBLIC sparsix::sparsix Threads::Threads PRIVATE CLI11::CLI11)
# One unit each, so that the standard headers are read once.
set_target_properties(sparsix_cli PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

# A program and its manual page, NAME.1 in the calling folder.
function(sparsix_add_tool name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE sparsix_cli)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  if(SPARSIX_INSTALL)
    install(TARGETS ${name} RUNTIME DESTINATION ${CMAKE_INSTALL_BINDIR})
    install(FILES ${name}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  endif()
endfunction()
