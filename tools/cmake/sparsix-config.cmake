# find_package(sparsix) gives two targets:
#   sparsix::sparsix   the C++ library, which is static and so brings the libraries that it uses
#   sparsix::c         the C interface, a shared library; `COMPONENTS c` looks for no more than it needs
if(NOT sparsix_FIND_COMPONENTS STREQUAL "c")
  include(CMakeFindDependencyMacro)
  find_dependency(Threads)
  find_dependency(ZLIB)
  find_dependency(BZip2)
  find_dependency(LibLZMA)
  if(NOT TARGET sparsix::zstd)
    find_library(SPARSIX_ZSTD_LIBRARY zstd)
    if(NOT SPARSIX_ZSTD_LIBRARY)
      set(sparsix_FOUND FALSE)
      set(sparsix_NOT_FOUND_MESSAGE "sparsix needs the zstd library: install libzstd-dev")
      return()
    endif()
    add_library(sparsix::zstd UNKNOWN IMPORTED)
    set_target_properties(sparsix::zstd PROPERTIES IMPORTED_LOCATION "${SPARSIX_ZSTD_LIBRARY}")
  endif()
endif()

include("${CMAKE_CURRENT_LIST_DIR}/sparsix-targets.cmake")
