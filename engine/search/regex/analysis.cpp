// Goes through the tokens of an expression once, with a stack of open groups, and builds its Shape. An
// assertion such as \b counts as the empty string, which matches more than it does, and so is safe.

#include "engine/search/regex/analysis.hpp"

#include <re2/re2.h>

#include <algorithm>

#include "engine/search/long_vectors.hpp"
#include "engine/search/regex/shape.hpp"
#include "engine/search/regex/tokens.hpp"

namespace sparsix::detail {
namespace {

/// A Need is as deep as the groups, and is gone through by recursion.
constexpr std::size_t deepest_group = 64;
constexpr std::uint64_t most_character_bytes = 4;
/// Of a longer sequence only the start is kept. That has seeds enough, and a string of a million sets would
/// take longer to copy than a query has to stop in.
constexpr std::uint64_t most_kept_bytes = 1 << 14;

bool matches_newline(std::string_view atom) {
  return RE2::FullMatch("\n", RE2({atom.data(), atom.size()}, RE2::Quiet));
}

class Analyser {
 public:
  Analyser(const AnalysisOptions& options, Meter& meter) : options_(options), meter_(meter) {
    groups_.emplace_back().ignore_case = options.ignore_case;
    analysis_.needs_line_alone = analysis_.sees_newlines = false;
  }

  Analysis run(std::string_view expression) && {
    Tokens tokens(expression);
    for (Token token = tokens.next(); token.kind != Token::Kind::end; token = tokens.next()) {
      if (groups_.size() > deepest_group) return {};
      take(token);
      meter_.spend(1);
    }
    SPARSIX_ASSERT(groups_.size() == 1);
    Shape shape = close_group();
    analysis_.shortest = shape.shortest();
    analysis_.longest = shape.longest();
    analysis_.sufficient = shape.exact() && shape.shortest() != 0 && !asserts_ && !options_.coding.fold_case;
    if (options_.within_lines && (shape.starts_line() || shape.ends_line()))
      analysis_.anchored = {shape.between_newlines().need(), shape.starts_line(), shape.ends_line()};
    analysis_.need = std::move(shape).need();
    return std::move(analysis_);
  }

 private:
  struct Group {
    std::vector<Shape> alternatives;
    Shape before;  ///< Of the current alternative.
    Shape last;    ///< What a repeat would apply to.
    bool ignore_case = false;
  };

  void take(const Token& token) {
    using Kind = Token::Kind;
    switch (token.kind) {
      case Kind::character:
        analysis_.spelt += token.text;
        if (token.text.size() > 1) meter_.check();  // Its cases may take a while to learn.
        return add_set(groups_.back().ignore_case ? cases_of(token.text) : LetterSet::of(token.text));
      case Kind::set:
        if (token.text[0] == '[') analysis_.spelt += spelt_in_class(token.text);
        meter_.check();
        if (!options_.within_lines) analysis_.sees_newlines |= matches_newline(token.text);
        return add_set(token.text == "." ? std::nullopt : members_of(token.text, groups_.back().ignore_case));
      case Kind::any_byte:
        analysis_.needs_line_alone = analysis_.sees_newlines = true;
        return add(Shape::unknown(1, 1));
      case Kind::assertion:
        asserts_ = true;
        if (token.text == "\\b" || token.text == "\\B") return add({});
        analysis_.sees_newlines = true;
        analysis_.needs_line_alone |= token.text[0] == '\\';
        return add(Shape::anchor(token.text == "^" || token.text == "\\A"));
      case Kind::open:
        groups_.push_back({{}, {}, {}, groups_.back().ignore_case});
        return set_flags(token.text);
      case Kind::flags:
        return set_flags(token.text);
      case Kind::close:
        return add(close_group());
      case Kind::bar:
        return end_alternative();
      default:
        groups_.back().last = Shape::repeated(std::move(groups_.back().last), token.least, token.most);
    }
  }

  void set_flags(std::string_view opening) {
    if (opening.ends_with('>')) return;
    const std::size_t minus = opening.find('-');
    if (const std::size_t at = opening.rfind('i'); at != std::string_view::npos)
      groups_.back().ignore_case = at < minus;
    analysis_.sees_newlines |= opening.find('s') < minus;
    analysis_.needs_line_alone |= opening.find('m', minus) != std::string_view::npos;
  }

  void add_set(std::optional<LetterSet> set) {
    if (!set && !options_.coding.dna) return add(Shape::unknown(1, most_character_bytes));
    if (!set) set.emplace().bytes.set();
    analysis_.spells_newline |= set->size() == 1 && set->bytes['\n'];
    analysis_.sees_newlines |= analysis_.spells_newline;
    if (options_.within_lines) set->bytes.reset('\n');
    set->store_as(options_.coding);
    add(Shape::letter(*std::move(set)));
  }

  void add(Shape shape) {
    Group& group = groups_.back();
    Shape done = std::exchange(group.last, std::move(shape));
    if (group.before.shortest() > most_kept_bytes) done = Shape::unknown(done.shortest(), done.longest());
    group.before = Shape::sequence(std::move(group.before), std::move(done));
  }

  void end_alternative() {
    add({});
    append_metered(groups_.back().alternatives, std::exchange(groups_.back().before, {}), meter_);
  }

  Shape close_group() {
    end_alternative();
    Shape shape = Shape::choice(std::move(groups_.back().alternatives), meter_);
    groups_.pop_back();
    return shape;
  }

  const AnalysisOptions& options_;
  Meter& meter_;
  std::vector<Group> groups_;
  Analysis analysis_;
  bool asserts_ = false;
};

}  // namespace

Analysis analyse(std::string_view expression, const AnalysisOptions& options, Meter& meter) {
  return Analyser(options, meter).run(expression);
}

Need reverse_complement(const Need& need) {
  Need other{need.kind};
  for (const Need& part : need.parts) other.parts.push_back(reverse_complement(part));
  for (auto set = need.letters.rbegin(); set != need.letters.rend(); ++set) {
    LetterSet& complement = other.letters.emplace_back();
    for (unsigned code = 0; code < 4; ++code) complement.bytes["TGCA"[code]] = set->bytes["ACGT"[code]];
  }
  return other;
}

}  // namespace sparsix::detail
