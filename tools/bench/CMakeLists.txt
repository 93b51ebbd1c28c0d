# The programs that tools/bench/run drives. Only they link the peers; sdsl-lite is under the GPL.
find_library(SDSL_LIBRARY NAMES libsdsl.a sdsl REQUIRED)
find_library(DIVSUFSORT_LIBRARY divsufsort REQUIRED)
find_library(DIVSUFSORT64_LIBRARY divsufsort64 REQUIRED)

add_library(bench_worker OBJECT workers/worker.cpp workers/mapped_file.cpp)
target_include_directories(bench_worker PUBLIC ${PROJECT_SOURCE_DIR}/engine/include)
add_library(bench_lister OBJECT workers/hit_lister.cpp workers/vector_sort.cpp)

add_executable(bench_sparsix workers/sparsix_worker.cpp)
target_link_libraries(bench_sparsix PRIVATE bench_worker sparsix::sparsix)

add_executable(bench_fm workers/fm_worker.cpp)
target_link_libraries(bench_fm PRIVATE ${SDSL_LIBRARY} ${DIVSUFSORT64_LIBRARY})
add_executable(bench_sa workers/sa_worker.cpp workers/array_repeats.cpp workers/next_tokens.cpp
  workers/prefix_search.cpp)
foreach(peer bench_fm bench_sa bench_lister)
  target_link_libraries(${peer} PRIVATE bench_worker ${DIVSUFSORT_LIBRARY})
  target_compile_options(${peer} PRIVATE -O3 -march=native)
  target_compile_definitions(${peer} PRIVATE NDEBUG)
endforeach()
# The flag that sparsix's own vector sort has.
target_compile_options(bench_lister PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fmerge-all-constants>)
target_link_libraries(bench_fm PRIVATE bench_lister)
target_link_libraries(bench_sa PRIVATE bench_lister)
set_target_properties(bench_worker bench_sa PROPERTIES UNITY_BUILD ON)
