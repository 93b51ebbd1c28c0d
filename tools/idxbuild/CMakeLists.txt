sparsix_add_tool(idxbuild interruption.cpp main.cpp summary.cpp)
