// RE2 does not publish its parser, so this finds where its tokens end. It need not tell what a class holds,
// which RE2 is asked, nor find errors, which RE2 reports. But it must agree with RE2 on each oddity:
// "{01}" is four characters, "[]a]" is a class, and "\Q" quotes to the end if nothing closes it.

#include "engine/search/regex/tokens.hpp"

#include <sparsix/query.hpp>

#include <algorithm>
#include <charconv>

#include "engine/search/base_sets.hpp"
#include "engine/search/sets/letter_set.hpp"

namespace sparsix::detail {
namespace {

using Kind = Token::Kind;

bool is_among(char letter, std::string_view letters) {
  return letters.find(letter) != std::string_view::npos;
}

/// The length of `text` up to and with the first of `marks` from `from` on.
std::size_t length_through(std::string_view text, std::string_view marks, std::size_t from) {
  return std::min(text.find_first_of(marks, from), text.size() - 1) + 1;
}

/// Of the character or escape with which `text` starts.
std::size_t item_length(std::string_view text) {
  if (text[0] != '\\' || text.size() == 1) return character_length(text);
  if (is_among(text[1], "pPx") && text.substr(2).starts_with('{')) return length_through(text, "}", 2);
  if (is_among(text[1], "pPx")) return std::min<std::size_t>(text[1] == 'x' ? 4 : 3, text.size());
  return std::max<std::size_t>(
      2, std::min({text.find_first_not_of("01234567", 1), text.size(), std::size_t{4}}));
}

/// Calls visit(item) for each character, escape, range and name in the class with which `text` starts, and
/// returns the length of the class.
template <class Visit>
std::size_t visit_class(std::string_view text, Visit visit) {
  const std::size_t first = text.starts_with("[^") ? 2 : 1;
  std::size_t at = first;
  while (at < text.size() && (text[at] != ']' || at == first)) {
    const std::string_view rest = text.substr(at);
    const std::size_t name_end = rest.starts_with("[:") ? rest.find(":]", 2) : std::string_view::npos;
    std::size_t length = name_end != std::string_view::npos ? name_end + 2 : item_length(rest);
    const bool many = name_end != std::string_view::npos ||
                      (length > 1 && rest[0] == '\\' && is_among(rest[1], "dDsSwWpP"));
    if (!many && length + 1 < rest.size() && rest[length] == '-' && rest[length + 1] != ']')
      length += 1 + item_length(rest.substr(length + 1));
    visit(rest.substr(0, length));
    at += length;
  }
  return std::min(at + 1, text.size());
}

/// Takes a count off the front of `text`. RE2 sees none in a leading zero, or in ten digits.
bool take_count(std::string_view& text, std::uint64_t& count) {
  constexpr std::size_t most_digits = 9;
  const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
  if (digits == 0 || digits > most_digits || (digits > 1 && text[0] == '0')) return false;
  std::from_chars(text.data(), text.data() + digits, count);
  text.remove_prefix(digits);
  return true;
}

/// The bases that a letter stands for, if it does for any.
std::string bases_of(std::string_view letter, bool iupac) {
  const BaseSet set = letter.size() == 1 ? set_of_letter(letter[0], iupac) : 0;
  std::string bases;
  for (unsigned code = 0; code < 4; ++code) {
    if ((set & set_of_base(code)) != 0) bases += "ACGT"[code];
  }
  return bases;
}

}  // namespace

Token Tokens::take(Kind kind, std::size_t length) {
  const Token token{kind, rest_.substr(0, length)};
  rest_.remove_prefix(token.text.size());
  return token;
}

Token Tokens::take_repeat(std::size_t length, std::uint64_t least, std::uint64_t most) {
  const bool lazy = rest_.substr(length).starts_with('?');
  return {Kind::repeat, take(Kind::repeat, length + (lazy ? 1 : 0)).text, least, most};
}

Token Tokens::take_braces() {
  std::string_view text = rest_.substr(1);
  std::uint64_t least = 0;
  if (!take_count(text, least)) return take(Kind::character, 1);
  std::uint64_t most = least;
  if (text.starts_with(',')) {
    text.remove_prefix(1);
    if (!take_count(text, most)) most = no_limit;
  }
  if (!text.starts_with('}')) return take(Kind::character, 1);
  return take_repeat(rest_.size() - text.size() + 1, least, most);
}

Token Tokens::take_escape() {
  const char letter = rest_.size() > 1 ? rest_[1] : '\0';
  if (is_among(letter, "bBAz")) return take(Kind::assertion, 2);
  if (letter == 'C') return take(Kind::any_byte, 2);
  if (!is_among(letter, "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~ ")) return take(Kind::set, item_length(rest_));
  rest_.remove_prefix(1);
  return take(Kind::character, 1);
}

Token Tokens::take_group() {
  if (!rest_.starts_with("(?")) return take(Kind::open, 1);
  const std::size_t length = length_through(rest_, ">:)", 2);
  return take(rest_[length - 1] == ')' ? Kind::flags : Kind::open, length);
}

Token Tokens::next() {
  for (; rest_.starts_with(quoting_ ? "\\E" : "\\Q"); quoting_ = !quoting_) rest_.remove_prefix(2);
  if (rest_.empty()) return {};
  switch (quoting_ ? '\0' : rest_[0]) {
    case '\\':
      return take_escape();
    case '(':
      return take_group();
    case ')':
      return take(Kind::close, 1);
    case '|':
      return take(Kind::bar, 1);
    case '^':
    case '$':
      return take(Kind::assertion, 1);
    case '.':
      return take(Kind::set, 1);
    case '[':
      return take(Kind::set, visit_class(rest_, [](std::string_view) {}));
    case '*':
      return take_repeat(1, 0, no_limit);
    case '+':
      return take_repeat(1, 1, no_limit);
    case '?':
      return take_repeat(1, 0, 1);
    case '{':
      return take_braces();
    default:
      return take(Kind::character, character_length(rest_));
  }
}

std::string spelt_in_class(std::string_view set) {
  std::string spelt;
  visit_class(set, [&](std::string_view item) {
    if (item[0] != '\\' && !item.starts_with("[:")) spelt += item;
  });
  return spelt;
}

std::string for_bases(std::string_view expression, bool iupac) {
  std::string rewritten;
  const char* copied = expression.data();
  const auto replace = [&](std::string_view part, const std::string& by) {
    rewritten.append(copied, part.data()).append(by);
    copied = part.data() + part.size();
  };
  Tokens tokens(expression);
  for (Token token = tokens.next(); token.kind != Kind::end; token = tokens.next()) {
    if (token.kind == Kind::set && token.text[0] == '[') {
      visit_class(token.text, [&](std::string_view item) {
        if (const std::string bases = bases_of(item, iupac); !bases.empty()) replace(item, bases);
      });
    } else if (const std::string bases = bases_of(token.text, iupac); !bases.empty()) {
      replace(
          token.text,
          std::string(tokens.quoting() ? "\\E[" : "[").append(bases).append(tokens.quoting() ? "]\\Q" : "]"));
    }
  }
  return rewritten.append(copied, expression.data() + expression.size());
}

}  // namespace sparsix::detail
