#pragma once

#include <sparsix/error.hpp>
#include <sparsix/grep.hpp>
#include <sparsix/mems.hpp>
#include <sparsix/next.hpp>
#include <sparsix/query.hpp>
#include <sparsix/repeats.hpp>
#include <sparsix/table.hpp>
#include <sparsix/types.hpp>

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sparsix {

/// Where the pages of an index are expected to be. The answers are the same.
enum class Access : std::uint8_t {
  automatic,  ///< `disk` if the index is larger than the memory that is free for this process, cgroup
              ///< included.
  memory,     ///< They are in memory or soon will be, so a miss reads megabytes around it.
  disk,       ///< A query reads only the pages that it needs, many at once.
};

/// "auto", "memory" or "disk", and back. Parsing throws UsageError.
[[nodiscard]] std::string_view to_string(Access access) noexcept;
[[nodiscard]] Access parse_access(std::string_view name);

/// By default opening is lazy: pages are read when a query first touches them.
struct OpenOptions {
  bool prefault = false;  ///< Read and map every page now.
  bool lock = false;      ///< Keep every page in memory. Needs a large enough RLIMIT_MEMLOCK.
  bool verify = false;    ///< Check every checksum first.
  Access access = Access::automatic;
  /// To open only some shards, as an index of their own: the first, and how many. 0 is all from there on.
  std::uint64_t first_shard = 0;
  std::uint64_t shard_count = 0;
};

struct VerifyOptions {
  bool deep = false;     ///< Also check the structures against the text, at the time and memory of a build.
  unsigned threads = 1;  ///< 0 means available_threads().
  ProgressCallback on_progress = {};
};

struct SectionInfo {
  std::string name;
  std::uint64_t offset = 0;  ///< In the file of its shard.
  std::uint64_t bytes = 0;
  std::uint64_t shard = 0;
};

/// `documents` and `letters` leave out the deleted documents, which the file at `path` still holds.
struct ShardInfo {
  std::filesystem::path path;
  std::uint64_t first_document = 0;
  std::uint64_t documents = 0;
  std::uint64_t letters = 0;
  std::uint64_t bytes = 0;
  std::uint64_t deleted_documents = 0;
};

struct IndexInfo {
  std::uint32_t format_version = 0;
  Alphabet alphabet = Alphabet::bytes;
  bool ignore_case = false;   ///< Whether ASCII letters match in either case; always so for dna and protein.
  unsigned block_length = 0;  ///< The paper's r, in letters.
  unsigned leaf_size = 0;
  std::uint64_t documents = 0;
  std::uint64_t letters = 0;      ///< Breaks included.
  std::uint64_t bytes = 0;        ///< Of all files.
  bool sharded = false;           ///< Whether the path is a directory of shards.
  std::vector<ShardInfo> shards;  ///< A single file is its own one shard.
  std::vector<SectionInfo> sections;
  std::uint64_t deleted_documents = 0;  ///< Those whose text is still in some file. No query shows them.
};

/// An immutable, memory-mapped index: one file, or a directory of shards.
///
/// Every method may be called from any number of threads, and after fork(). Copies are cheap and share
/// the mapping, which lives until the last of them is gone. Rebuilding the path does not affect them.
///
/// An empty pattern is a UsageError. On a damaged file that was not verified, a query gives an answer,
/// which may be wrong, or throws FormatError. Below, m is the pattern's length and r the block length.
class Index {
 public:
  using Patterns = std::span<const std::string_view>;

  /// Maps the index, with no work that grows with it. Throws IoError or FormatError.
  [[nodiscard]] static Index open(const std::filesystem::path& path, const OpenOptions& options = {});

  /// The number of occurrences, overlapping ones too. Without mismatches the cost does not depend on it.
  [[nodiscard]] std::uint64_t count(std::string_view pattern, const SearchOptions& options = {}) const;

  /// The occurrences, in order. Each adds O(r) to the cost of count().
  [[nodiscard]] std::vector<Hit> locate(std::string_view pattern, const SearchOptions& options = {}) const;

  /// The documents that hold the pattern, in order, and how often. Visits every occurrence.
  [[nodiscard]] std::vector<DocumentCount> documents(std::string_view pattern,
                                                     const SearchOptions& options = {}) const;

  /// The super-maximal exact matches of `query`, by their start. An empty query is a UsageError.
  [[nodiscard]] std::vector<Match> matches(std::string_view query, const MatchOptions& options = {}) const;

  /// The same for many patterns, several times faster each, because their cache misses overlap.
  [[nodiscard]] std::vector<std::uint64_t> count_batch(Patterns patterns,
                                                       const SearchOptions& options = {}) const;
  [[nodiscard]] HitLists locate_batch(Patterns patterns, const SearchOptions& options = {}) const;
  [[nodiscard]] std::vector<std::vector<DocumentCount>> documents_batch(
      Patterns patterns, const SearchOptions& options = {}) const;
  [[nodiscard]] std::vector<std::vector<Match>> matches_batch(Patterns queries,
                                                              const MatchOptions& options = {}) const;

  /// As documents_batch(), but keeps only the documents that hold every pattern.
  [[nodiscard]] std::vector<std::vector<DocumentCount>> documents_with_all(
      Patterns patterns, const SearchOptions& options = {}) const;

  /// The last three as a few flat arrays, which for millions of patterns are quicker to make and to free.
  [[nodiscard]] Table<DocumentCount> documents_table(Patterns patterns,
                                                     const SearchOptions& options = {}) const;
  [[nodiscard]] MatchTable matches_table(Patterns queries, const MatchOptions& options = {}) const;
  [[nodiscard]] Table<DocumentCount> documents_with_all_table(Patterns patterns,
                                                              const SearchOptions& options = {}) const;

  /// Streams what locate_batch() returns, in that order, on the calling thread.
  /// Holds 8 bytes for each hit of one pattern, and at most a few megabytes for each shard.
  void locate_each(Patterns patterns, const HitCallback& receive, const SearchOptions& options = {}) const;

  /// Streams the hits of one pattern as they are found, in no particular order and in constant memory.
  /// Stops at once when `receive` returns false, or after any `options.limit` hits.
  void locate_unordered(std::string_view pattern, const HitCallback& receive,
                        const SearchOptions& options = {}) const;

  /// The letters that each of `hits` covers, which locate() gave for this pattern and these options. They
  /// differ only with `ignore_case`: the Kelvin sign, a case of "k", takes three bytes.
  [[nodiscard]] std::vector<std::uint64_t> hit_lengths(std::string_view pattern, std::span<const Hit> hits,
                                                       const SearchOptions& options = {}) const;

  /// As locate(), locate_batch() and locate_each(), with the end of each hit. Only these take `edits`.
  [[nodiscard]] std::vector<Alignment> align(std::string_view pattern,
                                             const SearchOptions& options = {}) const;
  [[nodiscard]] Table<Alignment> align_batch(Patterns patterns, const SearchOptions& options = {}) const;
  void align_each(Patterns patterns, const AlignmentCallback& receive,
                  const SearchOptions& options = {}) const;

  /// How the pattern lies on each of `hits`, which align() gave for it with these options, as a CIGAR string
  /// of `=`, `X`, `I` (a letter that the text lacks) and `D`. As in SAM, it runs along the forward strand.
  [[nodiscard]] std::vector<std::string> cigars(std::string_view pattern, std::span<const Alignment> hits,
                                                const SearchOptions& options = {}) const;

  /// For each pattern, how many hits it has at each distance from 0 to its `mismatches` or `edits`.
  [[nodiscard]] Table<std::uint64_t> count_by_distance(Patterns patterns,
                                                       const SearchOptions& options = {}) const;

  /// The letters that follow `context`, and how often. The time follows the number of rows before `limit`,
  /// and not of occurrences. The context may be empty: that occurs before each letter, and at each document's
  /// end.
  [[nodiscard]] NextLetters next(std::string_view context, const NextOptions& options = {}) const;
  [[nodiscard]] NextTable next_batch(Patterns contexts, const NextOptions& options = {}) const;

  /// The lines that match any of the regular expressions, in an index of bytes. Capitals count, however the
  /// index was built. Throws UsageError for a wrong or oversized expression.
  [[nodiscard]] std::vector<Line> grep(Patterns expressions, const GrepOptions& options = {}) const;
  [[nodiscard]] std::vector<Line> grep(std::string_view expression, const GrepOptions& options = {}) const {
    return grep(Patterns(&expression, 1), options);
  }

  /// Streams those rows, on the calling thread. It holds some thousands for each thread, and at most a byte
  /// for every four of one shard. They do not count towards `max_hits`.
  void grep_each(Patterns expressions, const LineCallback& receive, const GrepOptions& options = {}) const;

  /// Whether `multiline` makes a difference to the expressions: they can match a newline, or have an anchor.
  [[nodiscard]] bool crosses_lines(Patterns expressions, const GrepOptions& options) const;

  /// The documents in which grep() selects any rows, and how many. `limit` keeps the first documents.
  [[nodiscard]] std::vector<DocumentCount> grep_documents(Patterns expressions,
                                                          const GrepOptions& options = {}) const;

  /// The leftmost matches of a regular expression that do not overlap and are not empty, on each strand
  /// apart. None covers a break. Not for tokens, `hex`, `equate`, a distance or a PAM. `threads` share the
  /// one expression.
  [[nodiscard]] std::vector<RegexHit> locate_regex(std::string_view expression,
                                                   const SearchOptions& options = {}) const;
  void locate_regex_each(std::string_view expression, const RegexHitCallback& receive,
                         const SearchOptions& options = {}) const;

  /// Covers each window of `min_length` letters that also occurs at another position, and gives the cover as
  /// spans, in order. No window holds a break. It reads the whole text several times, and holds about a bit
  /// for each letter.
  [[nodiscard]] std::vector<Repeat> repeats(std::uint64_t min_length,
                                            const RepeatOptions& options = {}) const;
  /// Streams those spans, on the calling thread, once all are known. They do not count towards `max_hits`.
  void repeats_each(std::uint64_t min_length, const RepeatCallback& receive,
                    const RepeatOptions& options = {}) const;

  /// Every maximal exact match between a query and a document, in order. An empty query is a UsageError.
  [[nodiscard]] std::vector<Mem> mems(std::string_view query, const MemOptions& options = {}) const;
  [[nodiscard]] Table<Mem> mems_batch(Patterns queries, const MemOptions& options = {}) const;
  /// Streams those rows as they are found, on the calling thread. `max_hits` is then for each query. It holds
  /// a packed copy of the queries, and some megabytes for each thread unless very many rows start together.
  void mems_each(Patterns queries, const MemCallback& receive, const MemOptions& options = {}) const;

  /// Whether this is DNA and `pattern` holds a letter other than ACGTU, so that it has no exact hit.
  [[nodiscard]] bool has_break(std::string_view pattern) const noexcept;

  /// The letters [start, end) of a document, or all of them, as they were read. Throws LookupError.
  [[nodiscard]] std::string extract(std::uint64_t document, std::uint64_t start, std::uint64_t end) const;
  [[nodiscard]] std::string extract(std::uint64_t document) const;
  [[nodiscard]] std::string extract(std::uint64_t document, std::uint64_t start, std::uint64_t end,
                                    const Limits& limits) const;

  /// Documents are numbered from 0 in input order. Any other number is a LookupError.
  [[nodiscard]] std::uint64_t document_count() const noexcept;
  [[nodiscard]] std::uint64_t document_length(std::uint64_t document) const;
  /// The view lives as long as the mapping.
  [[nodiscard]] std::string_view document_name(std::uint64_t document) const;

  /// Every document of that name, in order. O(log documents) for each shard.
  [[nodiscard]] std::vector<std::uint64_t> find_documents(std::string_view name) const;
  /// The one document of that name. Throws LookupError if it is ambiguous or unknown, with a near name.
  [[nodiscard]] std::uint64_t find_document(std::string_view name) const;

  [[nodiscard]] Alphabet alphabet() const noexcept;
  [[nodiscard]] IndexInfo info() const;
  /// The path that was opened, made absolute.
  [[nodiscard]] const std::filesystem::path& path() const noexcept;
  /// What opening chose: never `automatic`.
  [[nodiscard]] Access access() const noexcept;
  /// A hash of the whole content: equal for copies, different after a rebuild that changed anything.
  [[nodiscard]] std::uint64_t identity() const noexcept;

  /// Takes the index out of this process's resident set. The page cache keeps it, and queries go on working.
  void release_pages() const noexcept;

  /// Reads every byte. Throws FormatError, naming the file and the section, if any has changed.
  void verify(const VerifyOptions& options = {}) const;

 private:
  friend class ReloadingIndex;
  struct State;
  /// As open(), but does not verify again the files that `verified`, unless it is null, has too.
  static Index open_after(const Index* verified, const std::filesystem::path& path,
                          const OpenOptions& options);
  explicit Index(std::shared_ptr<const State> state);
  std::shared_ptr<const State> state_;
};

}  // namespace sparsix
