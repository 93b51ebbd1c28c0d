target_sources(sparsix PRIVATE
  base_counts.cpp
  builder.cpp
  collector.cpp
  join.cpp
  machine_memory.cpp
  memory_plan.cpp
  name_check.cpp
  open_files.cpp
  publication.cpp
  reloading_index.cpp
  settings.cpp
  settings_choice.cpp
  stamp.cpp)
