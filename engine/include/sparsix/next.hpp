#pragma once

// What follows a context: the options and the answer of Index::next().

#include <sparsix/query.hpp>

#include <cstdint>
#include <vector>

namespace sparsix {

/// In place of a letter: the end of a document, or a break.
inline constexpr std::int64_t no_letter = -1;

struct NextOptions {
  /// Answers for the longest suffix of the context that occurs, which may be the empty one.
  bool backoff = false;
  /// Keeps only the first rows of each context.
  std::uint64_t limit = no_limit;
  Route route = Route::automatic;
  /// For next_batch(). 0 means available_threads().
  unsigned threads = 1;
  Limits limits = {};
};

/// So many occurrences of a context go on with this letter. Rows are ordered by falling count, then by
/// letter.
struct NextLetter {
  /// A byte from 0 to 255, a token id, or no_letter. Where the index ignores case it is the capital, and U in
  /// DNA is T.
  std::int64_t letter = no_letter;
  std::uint64_t count = 0;

  friend bool operator==(const NextLetter&, const NextLetter&) = default;
};

/// The context that some rows are about.
struct NextContext {
  std::uint64_t length = 0;  ///< In letters. Only with `backoff` can it be less than was asked for.
  std::uint64_t total = 0;   ///< Its occurrences, which is the sum of its rows' counts before `limit`.

  friend bool operator==(const NextContext&, const NextContext&) = default;
};

struct NextLetters {
  NextContext context;
  std::vector<NextLetter> letters;

  friend bool operator==(const NextLetters&, const NextLetters&) = default;
};

}  // namespace sparsix
