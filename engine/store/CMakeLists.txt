target_sources(sparsix PRIVATE
  open_files.cpp
  settings.cpp
  stamp.cpp)
