// A text cannot be cut for RE2, since a match of "a.*b" may cross any cut. So a search that may take long
// runs aside (aside.hpp), and one that is left alone ends with its current match.
//
// At the worst, every instruction of the program is alive at every byte. For a list of words that is far too
// gloomy, and would start a thread for each line. So with a large program, the length that is trusted to be
// brief starts at the worst case, grows while the searches aside turn out quick, and halves at a slow one.
//
// Whole words are ripgrep's: the characters on either side of the match are not those of a word, in Unicode's
// sense. RE2's classes for that take milliseconds to compile, so they are made only when a text calls for
// them.

#include "engine/search/regex/matcher.hpp"

#include <sparsix/error.hpp>

#include <re2/re2.h>

#include <ctime>

#include "engine/search/regex/aside.hpp"
#include "engine/search/regex/compile.hpp"

namespace sparsix::detail {
namespace {

constexpr std::string_view word_characters = R"(\pL\pM\p{Nd}\p{Nl}\p{Pc})";
/// RE2's slowest engine takes some 10 ns for each byte and each instruction that is alive.
constexpr std::uint64_t brief_work = 1 << 20;
constexpr std::uint64_t most_live_instructions = 1024;
/// A search that took no more of the CPU was quick.
constexpr std::chrono::milliseconds quick_search{2};

std::chrono::nanoseconds cpu_time_of_thread() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

bool is_continuation(char byte) {
  return (byte & 0xC0) == 0x80;
}

}  // namespace

struct Matcher::Engine {
  std::shared_ptr<const RE2> plain;
  bool whole_words = false;
  bool one_length = false;  ///< Whether all matches are as long.
  std::uint64_t bytes_a_step = 1;
  std::optional<RE2> word_character;
  std::shared_ptr<const RE2> word_ending;  ///< The expression as group 1, and then what ends a word.
  std::shared_ptr<const void> mapping;
  Buffer<char> room;
  Buffer<Extent> found;
  std::atomic<bool> abandoned = false;

  bool word_starts(std::string_view text) {
    if (text.empty()) return false;
    const std::uint8_t first = to_upper(text[0]);
    if (first < 0x80) return is_upper(first) || first == '_' || (first >= '0' && first <= '9');
    if (character_length(text) == 1) return true;  // No UTF-8, so perhaps a letter of another encoding.
    if (!word_character) word_character.emplace(std::string("[").append(word_characters).append("]"));
    return RE2::FullMatch({text.data(), character_length(text)}, *word_character);
  }

  bool word_precedes(std::string_view text, std::uint64_t position) {
    constexpr std::uint64_t longest_character = 4;
    if (position == 0) return false;
    std::uint64_t start = position - 1;
    while (start != 0 && position - start < longest_character && is_continuation(text[start])) --start;
    return start + character_length(text.substr(start)) != position || word_starts(text.substr(start));
  }

  /// The match that starts at `start` and ends where a word may.
  std::optional<Extent> ending_word(std::string_view text, std::uint64_t start, Meter* meter) {
    if (!word_ending) {
      RE2::Options settings = plain->options();
      settings.set_max_mem(2 * settings.max_mem());
      word_ending = compile_engine(std::string("(")
                                       .append(plain->pattern())
                                       .append(")(?:(?m:$)|(?-i:[^")
                                       .append(word_characters)
                                       .append("]))"),
                                   settings, mapping && meter != nullptr, [&] { meter->check(); });
      if (!word_ending->ok()) throw UsageError("the expression is too large to compile for whole words");
    }
    std::array<re2::StringPiece, 2> groups;
    if (!word_ending->Match({text.data(), text.size()}, start, text.size(), RE2::ANCHOR_START, groups.data(),
                            2))
      return std::nullopt;
    return Extent{start, start + groups[1].size()};
  }

  /// Sets `found`. Aside, there is no `meter`.
  void search(Cursor& cursor, std::uint64_t most, Meter* meter) {
    const auto spend = [&](std::uint64_t bytes) {
      if (meter != nullptr) meter->spend(1 + bytes / bytes_a_step);
    };
    const std::string_view text = cursor.text;
    for (found.clear(); found.size() < most && cursor.from <= cursor.to && !abandoned;) {
      re2::StringPiece piece;
      if (!plain->Match({text.data(), text.size()}, cursor.from, cursor.to, RE2::UNANCHORED, &piece, 1)) {
        spend(cursor.to - std::exchange(cursor.from, cursor.to + 1));
        return;
      }
      const std::uint64_t start = piece.data() - text.data();
      std::optional<Extent> match = Extent{start, start + piece.size()};
      spend(match->end - cursor.from);
      if (whole_words && word_precedes(text, start)) {
        match.reset();
      } else if (whole_words && word_starts(text.substr(match->end))) {
        match = one_length ? std::nullopt : ending_word(text, start, meter);
      }
      cursor.from = match && match->end != start ? match->end : start + 1;
      while (!match && cursor.from <= cursor.to && word_precedes(text, cursor.from)) ++cursor.from;
      if (!match || match->end == cursor.last_end) continue;
      cursor.last_end = match->end;
      found.push_back(*match);
    }
  }
};

Matcher::Matcher(const Expression& expression, bool first, std::shared_ptr<const void> mapping, Meter& meter)
    : engine_(std::make_shared<Engine>()), meter_(meter) {
  constexpr std::uint64_t work_a_step = 256;
  const std::shared_ptr<const RE2>& model = expression.first_engine();
  // A large program takes longer to compile again than its threads would wait for one another.
  constexpr int largest_copied = 20'000;
  const bool shares = first || model->ProgramSize() > largest_copied;
  engine_->plain =
      shares ? model
             : compile_engine(model->pattern(), model->options(), mapping != nullptr, [&] { meter.check(); });
  engine_->whole_words = expression.whole_words();
  engine_->one_length = expression.analysis().shortest == expression.analysis().longest;
  engine_->mapping = std::move(mapping);
  const std::uint64_t instructions =
      std::clamp<std::uint64_t>(model->ProgramSize(), 1, most_live_instructions);
  brief_bytes_ = brief_work / instructions;
  trusted_bytes_ = engine_->mapping ? brief_work / std::max(model->ProgramSize(), 1) : no_limit;
  engine_->bytes_a_step = divide_up(work_a_step, instructions);
}

std::span<char> Matcher::room(std::uint64_t size) {
  engine_->room.resize(size + 1);  // RE2 takes a null text for none.
  return {engine_->room.data(), size};
}

bool Matcher::matches(std::string_view line) {
  if (engine_->whole_words || line.size() > trusted_bytes_) {
    Cursor cursor{line};
    return !next(cursor, 1).empty();
  }
  meter_.spend(1 + line.size() / engine_->bytes_a_step);
  return engine_->plain->Match({line.data(), line.size()}, 0, line.size(), RE2::UNANCHORED, nullptr, 0);
}

std::span<const Extent> Matcher::next(Cursor& cursor, std::uint64_t most) {
  if (cursor.from < cursor.to && cursor.to - cursor.from > trusted_bytes_) {
    search_aside(cursor, most);
  } else {
    engine_->search(cursor, most, &meter_);
  }
  return engine_->found;
}

void Matcher::search_aside(Cursor& cursor, std::uint64_t most) {
  const auto search = [engine = engine_, moving = cursor, most]() mutable {
    engine->search(moving, most, nullptr);
    return std::pair(moving, cpu_time_of_thread() <= quick_search);
  };
  try {
    const auto [moved, quick] = run_aside(search, [&] { meter_.check(); });
    constexpr std::uint64_t growth_share = 16;
    if (cursor.to - cursor.from <= brief_bytes_)
      trusted_bytes_ = quick ? std::min(brief_bytes_, trusted_bytes_ + trusted_bytes_ / growth_share + 1)
                             : trusted_bytes_ / 2;
    cursor = moved;
  } catch (...) {
    engine_->abandoned = true;
    throw;
  }
}

}  // namespace sparsix::detail
