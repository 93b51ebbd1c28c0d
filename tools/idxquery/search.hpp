#pragma once

#include "cli/command_line.hpp"
#include "idxquery/pipeline.hpp"

#include <sparsix/index.hpp>
#include <sparsix/input.hpp>

#include <atomic>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace sparsix::cli {

/// What the flags of count, locate, documents and matches ask for.
struct SearchRequest {
  std::vector<std::string> files;
  PatternOptions patterns;
  SearchOptions options;
  bool ignore_case = false;
};

/// The flags that all four have.
[[nodiscard]] std::vector<Flag> search_flags(SearchRequest& request);
[[nodiscard]] Flag mismatches_flag(SearchRequest& request);

/// An open index, and the patterns that a command line asks of it.
class Search {
 public:
  /// Throws UsageError if the request does not suit the index. The arguments must outlive the object.
  Search(const SearchRequest& request, Arguments operands, const CommonOptions& common);

  [[nodiscard]] const Index& index() const noexcept { return index_; }

  /// Writes the rows of every pattern, in order. A bad pattern in a file ends it after those before.
  void answer_each(const Pipeline::Answer& answer) const;

  [[nodiscard]] Batch read_all() const;

  /// Counts, on any thread, the DNA patterns that can have no exact hit; warn_of_breaks() tells the user.
  void note_breaks(Index::Patterns patterns);
  void warn_of_breaks() const;

 private:
  void read(const std::function<void(std::string_view name, std::string_view letters)>& receive) const;

  const SearchRequest& request_;
  const CommonOptions& common_;
  Index index_;
  Arguments written_;
  std::atomic<std::uint64_t> with_breaks_{0};
};

}  // namespace sparsix::cli
