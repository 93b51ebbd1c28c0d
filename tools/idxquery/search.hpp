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

/// What the flags of a command that takes patterns ask for.
struct SearchRequest {
  std::vector<std::string> files;
  PatternOptions patterns;
  SearchOptions options;
  std::string equate, pam, pam5;  ///< Search::options() points to them.
  bool letter_sets = true;  ///< Whether the command can ignore case in any index, and take `?` in --hex.
  bool regex = false;
  bool contexts = false;  ///< The patterns are contexts, which may be empty, and lie on one strand.
  bool number_patterns = false;
  std::vector<std::string_view> file_flags;  ///< Those given that only say how to read `files`.
};

/// The flags that they all have.
[[nodiscard]] std::vector<Flag> search_flags(SearchRequest& request);
/// Those for distances, letter sets and PAMs, which count, locate and documents have.
[[nodiscard]] std::vector<Flag> inexact_flags(SearchRequest& request);
[[nodiscard]] Flag max_hits_flag(Limits& limits);

/// An open index, and the patterns that a command line asks of it.
class Search {
 public:
  /// Throws UsageError if the request does not suit the index. The arguments must outlive the object.
  Search(const SearchRequest& request, Arguments operands, const CommonOptions& common);

  [[nodiscard]] const Index& index() const noexcept { return index_; }
  /// Those of the request, as they suit the patterns that this passes on.
  [[nodiscard]] const SearchOptions& options() const noexcept { return options_; }

  /// Writes the rows of every pattern, in order. A bad pattern in a file ends it after those before.
  void answer_each(const Pipeline::Answer& answer) const;

  [[nodiscard]] Batch read_all() const;

  /// Calls answer(first, size) for runs of at most `most` patterns that cover the batch. If a run has too
  /// many rows it is asked again pattern by pattern, so that --max-hits holds for each, however batches were
  /// cut.
  static void within_max_hits(const Batch& batch, std::size_t most,
                              const std::function<void(std::size_t first, std::size_t size)>& answer);

  /// What stands for a pattern in `rows` rows. Warns, once, if repeating it swells the output.
  [[nodiscard]] std::string_view label(const Batch& batch, std::size_t pattern, std::size_t rows) const;

  /// Counts, on any thread, the DNA patterns that can have no exact hit; warn_of_breaks() tells the user.
  void note_breaks(Index::Patterns patterns);
  void warn_of_breaks() const;

 private:
  using Receive = std::function<void(std::string_view name, std::string_view letters)>;
  void read(const Receive& receive) const;
  void read_file(const std::string& file, const PatternOptions& options, const Receive& receive) const;
  [[nodiscard]] std::string length_problem(std::string_view name, std::string_view pattern) const;
  void warn_of_file_names() const;

  const SearchRequest& request_;
  const CommonOptions& common_;
  Index index_;
  SearchOptions options_;
  Arguments written_;
  std::atomic<std::uint64_t> with_breaks_{0};
  std::atomic<unsigned> remedies_{0};  ///< What could help those patterns: a sum of Remedy values.
  mutable std::atomic_flag warned_of_labels_;
};

}  // namespace sparsix::cli
