#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <stop_token>
#include <string_view>
#include <vector>

namespace sparsix {

inline constexpr std::uint64_t no_limit = std::numeric_limits<std::uint64_t>::max();
inline constexpr unsigned max_mismatches = 8;
inline constexpr unsigned max_edits = 8;
/// The most letters of a pattern with edits, and of a PAM.
inline constexpr std::uint64_t max_edited_letters = 1 << 20;
inline constexpr std::uint64_t max_pam_letters = 64;

/// The value is the character that BED uses. `none` is for every alphabet but DNA.
enum class Strand : char { none = '.', forward = '+', reverse = '-' };

/// How the offsets of a pattern are searched. The answers are the same.
enum class Route : std::uint8_t {
  automatic,  ///< All offsets at once, and suffix links when a match runs deep.
  links,      ///< One walk along suffix links (the paper's RightSearch).
};

using Deadline = std::chrono::steady_clock::time_point;
inline constexpr Deadline no_deadline = Deadline::max();

/// The moment that long from now. It may be in the past, and is no_deadline if it is centuries away.
/// Throws UsageError for a NaN.
[[nodiscard]] Deadline deadline_in(std::chrono::duration<double> timeout);

/// What ends a query that would take too long or hold too much. The call then throws a LimitError within
/// 50 ms, not counting the time that its callbacks and a slow disk take. What the pointers point to must
/// outlive the call.
struct Limits {
  /// Once it has passed: TimeoutError.
  Deadline deadline = no_deadline;
  /// Once any thread has requested a stop: CancelledError.
  const std::stop_token* stop = nullptr;
  /// The most rows that the call may hold: hits, documents, or matches and their places, of all its patterns
  /// together, after `limit`. Past it: TooManyHitsError, before they are allocated. It never shortens an
  /// answer. locate_each() holds one pattern's hits; count() and locate_unordered() hold none.
  std::uint64_t max_hits = no_limit;
  /// Called about every 10 ms, only on the calling thread. To end the query, throw from it.
  const std::function<void()>* heartbeat = nullptr;
};

/// What its views point to must outlive the call.
struct SearchOptions {
  /// DNA only. A hit on the reverse strand has forward coordinates; a palindrome hits on both strands.
  bool both_strands = false;
  /// Hamming distance, at most max_mismatches.
  unsigned mismatches = 0;
  /// Keeps only the first hits (or documents) of each pattern. Counts are never limited.
  std::uint64_t limit = no_limit;
  Route route = Route::automatic;
  /// For the calls named *_batch. 0 means available_threads().
  unsigned threads = 1;
  Limits limits = {};
  /// DNA only. Each IUPAC code in a pattern, such as Y or N, matches any of its bases.
  bool iupac = false;
  /// Letters match in any case, by Unicode's simple case folding where the pattern is UTF-8. DNA and protein
  /// always do. Cases may differ in length: see Index::hit_lengths().
  bool ignore_case = false;
  /// Bytes only. A pattern is pairs of hexadecimal digits, and `?` is any half byte: "4d 5a ?? 0?".
  bool hex = false;
  /// Protein only. The letters of each group match one another, and commas part the groups: "IL,KQ".
  std::string_view equate = {};
  /// Edit distance: at most max_edits, below a pattern's length, and not with `mismatches`. A hit is the
  /// bottom of a dip in the distance along the text, or any exact occurrence. Hits differ in length, so
  /// Index::align() lists them, and locate() refuses.
  unsigned edits = 0;
  /// DNA only, in IUPAC codes. These bases must follow the pattern, or precede it, exactly. The hit covers
  /// them too. With `edits`, each place of the PAM gives at most one hit.
  std::string_view pam = {};
  std::string_view pam5 = {};
  /// Keeps only a pattern's hits of the least distance, of both strands together.
  bool best = false;
};

struct MatchOptions {
  /// The shortest span to report, in letters; at least 1.
  std::uint64_t min_length = 19;
  bool both_strands = false;
  /// Keeps only the first places of each match. 0 asks for spans and counts alone.
  std::uint64_t limit = 20;
  Route route = Route::automatic;
  /// For matches_batch(). 0 means available_threads().
  unsigned threads = 1;
  Limits limits = {};
};

/// One occurrence. Hits are ordered by document, position, then forward before reverse.
struct Hit {
  std::uint64_t document = 0;
  std::uint64_t position = 0;  ///< 0-based, in letters of the document.
  std::uint32_t mismatches = 0;
  Strand strand = Strand::none;

  friend bool operator==(const Hit&, const Hit&) = default;
};

/// A hit with its end: the letters [start, end) of a document are `distance` edits, or mismatches, from the
/// pattern. Ordered as Hits are, and then by distance and end.
struct Alignment {
  std::uint64_t document = 0;
  std::uint64_t start = 0;
  std::uint64_t end = 0;
  std::uint32_t distance = 0;
  Strand strand = Strand::none;

  friend bool operator==(const Alignment&, const Alignment&) = default;
};

/// The hits of a batch: those of pattern i are hits[offsets[i], offsets[i + 1]).
struct HitLists {
  std::vector<std::uint64_t> offsets{0};
  std::vector<Hit> hits;

  [[nodiscard]] std::size_t size() const noexcept { return offsets.size() - 1; }
  [[nodiscard]] std::span<const Hit> operator[](std::size_t pattern) const {
    return std::span(hits).subspan(offsets[pattern], offsets[pattern + 1] - offsets[pattern]);
  }
};

/// Receives some hits of the pattern with that place in the batch, valid during the call, and never none.
/// Returns false to end the whole search. It may query any index.
using HitCallback = std::function<bool(std::size_t pattern, std::span<const Hit> hits)>;
using AlignmentCallback = std::function<bool(std::size_t pattern, std::span<const Alignment> hits)>;

struct DocumentCount {
  std::uint64_t document = 0;
  std::uint64_t count = 0;

  friend bool operator==(const DocumentCount&, const DocumentCount&) = default;
};

/// A super-maximal exact match: the query's letters [start, end) occur, and no span around them does.
struct Match {
  std::uint64_t start = 0;
  std::uint64_t end = 0;
  std::uint64_t count = 0;
  std::vector<Hit> places;

  friend bool operator==(const Match&, const Match&) = default;
};

}  // namespace sparsix
