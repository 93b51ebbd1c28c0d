// Joins the expressions of a call into one for RE2, and words what is wrong with them.

#include "engine/search/regex/expression.hpp"

#include <sparsix/error.hpp>

#include <re2/re2.h>

#include "engine/search/regex/aside.hpp"
#include "engine/search/regex/compile.hpp"
#include "engine/search/regex/tokens.hpp"
#include "format/option_name.hpp"

namespace sparsix::detail {
namespace {

/// For the program and the states of its automata. RE2's default, and more for each byte of a long list.
constexpr std::int64_t least_engine_memory = 8 << 20;
constexpr std::int64_t engine_memory_a_byte = 512;

std::string shortened(std::string_view text) {
  constexpr std::size_t longest = 60;
  return std::string("'").append(text.substr(0, longest)).append(text.size() > longest ? "...'" : "'");
}

std::string remedy_for(const RE2& engine) {
  const std::string& part = engine.error_arg();
  if (engine.error_code() == RE2::ErrorBadUTF8)
    return "; locate with " + format::option("hex") + " finds any bytes";
  if (engine.error_code() == RE2::ErrorRepeatSize)
    return "; a repeat, with those around it, may count to 1000";
  if (part.starts_with("(?=") || part.starts_with("(?!") || part.starts_with("(?<"))
    return "; RE2 has no look-around, and names a group as (?P<name>...)";
  if (part.size() == 2 && part[0] == '\\' && part[1] >= '1' && part[1] <= '9')
    return "; RE2 has no back-references";
  return "; put a backslash before a mark that stands for itself";
}

void require_compiled(const RE2& engine) {
  if (engine.ok()) return;
  if (engine.error_code() == RE2::ErrorPatternTooLarge)
    throw UsageError(
        "the expression is too large to compile: lower its repeat counts, or use smaller classes");
  const std::string problem = engine.error().substr(0, engine.error().find(": "));
  const bool names_part = !engine.error_arg().empty() && engine.error_arg() != engine.pattern();
  throw UsageError(std::string("cannot read the expression ")
                       .append(shortened(engine.pattern()))
                       .append(": ")
                       .append(problem)
                       .append(names_part ? " at " : "")
                       .append(names_part ? shortened(engine.error_arg()) : "")
                       .append(remedy_for(engine)));
}

/// As a group that is safe to put beside others.
std::string as_group(std::string_view expression, bool literal) {
  const std::string source =
      literal ? RE2::QuoteMeta({expression.data(), expression.size()}) : std::string(expression);
  Tokens tokens(source);
  while (tokens.next().kind != Token::Kind::end) {
  }
  return std::string("(?:").append(source).append(tokens.quoting() ? "\\E)" : ")");
}

/// Whether its brackets pair up and it ends in no stray backslash, so that a group around it changes nothing.
bool is_self_contained(std::string_view expression) {
  std::int64_t depth = 0;
  Tokens tokens(expression);
  Token last;
  for (Token token = tokens.next(); token.kind != Token::Kind::end && depth >= 0; token = tokens.next()) {
    depth += token.kind == Token::Kind::open ? 1 : token.kind == Token::Kind::close ? -1 : 0;
    last = token;
  }
  return depth == 0 && last.kind != Token::Kind::set;
}

bool spells_only_small_letters(const std::string& spelt) {
  const auto is_ascii = [](char byte) { return static_cast<unsigned char>(byte) < 0x80; };
  if (spelt.empty() || std::ranges::any_of(spelt, is_upper)) return false;
  return std::ranges::all_of(spelt, is_ascii) || !RE2::PartialMatch(spelt, "\\p{Lu}");
}

}  // namespace

Expression::Expression(std::span<const std::string_view> expressions, const GrepOptions& options,
                       const Coding& coding, Meter& meter)
    : multiline_(options.multiline), whole_words_(options.whole_words && !options.whole_lines) {
  std::uint64_t bytes = 0;
  for (const std::string_view expression : expressions) bytes += expression.size() + 1;
  if (bytes > max_expression_bytes + 1) {
    throw UsageError("the expressions may have " + std::to_string(max_expression_bytes) +
                     " bytes in all, and " + "these have " + std::to_string(bytes - 1) +
                     "; locate takes any number of literal patterns");
  }
  RE2::Options settings(RE2::Quiet);
  settings.set_max_mem(least_engine_memory + engine_memory_a_byte * static_cast<std::int64_t>(bytes));
  const auto engine_for = [&](std::string text, const RE2::Options& chosen) {
    return compile_engine(std::move(text), chosen, can_interrupt(options.limits), [&] { meter.check(); });
  };
  const auto check_alone = [&](std::string_view expression) {
    RE2::Options alone = settings;
    alone.set_literal(options.fixed_strings);
    require_compiled(*engine_for(std::string(expression), alone));
    meter.check();
  };

  std::string source = options.whole_lines ? "(?m)^(?:" : "(?m)(?:";
  for (const std::string_view& expression : expressions) {
    if (!options.fixed_strings && !is_self_contained(expression)) check_alone(expression);
    source.append(&expression == expressions.data() ? "" : "|")
        .append(as_group(expression, options.fixed_strings));
    meter.spend(1 + expression.size());
  }
  if (expressions.empty()) source += "[^\\x00-\\x{10FFFF}]";
  source += options.whole_lines ? ")$" : ")";

  const auto compile = [&](bool ignore_case) {
    settings.set_case_sensitive(!ignore_case);
    engine_ = engine_for(source, settings);
    if (!engine_->ok() && engine_->error_code() != RE2::ErrorPatternTooLarge)
      std::ranges::for_each(expressions, check_alone);
    require_compiled(*engine_);
    analysis_ = analyse(source, {coding, ignore_case, !options.multiline}, meter);
  };
  settings.set_never_nl(!options.multiline);
  compile(options.ignore_case);
  if (options.smart_case && !options.ignore_case && spells_only_small_letters(analysis_.spelt)) compile(true);
  if (analysis_.spells_newline && !options.multiline) {
    throw UsageError("the expression spells a newline, which no line holds: with " +
                     format::option("multiline") + " a match may cross lines");
  }
}

}  // namespace sparsix::detail
