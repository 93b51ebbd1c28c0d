#include "idxquery/batch.hpp"

namespace sparsix::cli {

void Batch::clear() noexcept {
  bytes_.clear();
  entries_.clear();
}

std::vector<std::string_view> Batch::patterns() const {
  std::vector<std::string_view> views;
  views.reserve(size());
  for (const Entry& entry : entries_) views.emplace_back(bytes_.data() + entry.start, entry.size);
  return views;
}

}  // namespace sparsix::cli
