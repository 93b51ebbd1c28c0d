#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace sparsix::cli {

/// Patterns that are searched together, and the names that stand for them in rows.
class Batch {
 public:
  void add(std::string_view name, std::string_view letters) {
    Entry& entry = entries_.emplace_back(Entry{bytes_.size(), letters.size(), bytes_.size(), name.size()});
    bytes_.append(letters);
    if (name == letters) return;
    entry.name_start = bytes_.size();
    bytes_.append(name);
  }

  /// Keeps the memory for the next patterns.
  void clear() noexcept;

  [[nodiscard]] std::size_t size() const noexcept { return entries_.size(); }
  [[nodiscard]] std::size_t bytes() const noexcept { return bytes_.size(); }

  /// The views are valid until the batch changes.
  [[nodiscard]] std::vector<std::string_view> patterns() const;
  [[nodiscard]] std::string_view name(std::size_t pattern) const {
    return {bytes_.data() + entries_[pattern].name_start, entries_[pattern].name_size};
  }

 private:
  struct Entry {
    std::size_t start, size, name_start, name_size;
  };

  std::string bytes_;
  std::vector<Entry> entries_;
};

}  // namespace sparsix::cli
