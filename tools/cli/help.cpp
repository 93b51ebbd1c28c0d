#include "cli/help.hpp"

#include <sparsix/types.hpp>

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

namespace sparsix::cli {
namespace {

constexpr std::size_t help_column = 26;
constexpr std::size_t page_width = 80;

std::string describe(const Flag& flag) {
  const bool has_short_form = flag.names != flag.long_name();
  std::string line = has_short_form ? "  " + std::string(flag.names.substr(0, 2)) + ", " : "      ";
  line.append(flag.long_name()).append(" ").append(flag.value);
  line.resize(std::max(line.size(), help_column - 1), ' ');
  std::string text;
  for (std::string_view rest = flag.help; !rest.empty();) {
    const std::string_view word = rest.substr(0, rest.find(' '));
    if (line.size() + 1 + word.size() > page_width) {
      text += std::exchange(line, std::string(help_column - 1, ' ')) + '\n';
    }
    line.append(" ").append(word);
    rest.remove_prefix(std::min(word.size() + 1, rest.size()));
  }
  return text + line + '\n';
}

/// How many letters of either word are not in their longest common subsequence.
std::size_t unshared_letters(std::string_view left, std::string_view right) {
  std::vector<std::size_t> shared(right.size() + 1, 0);
  for (const char letter : left) {
    for (std::size_t i = right.size(); i > 0; --i) {
      if (right[i - 1] == letter) shared[i] = shared[i - 1] + 1;
    }
    std::partial_sum(shared.begin(), shared.end(), shared.begin(),
                     [](std::size_t a, std::size_t b) { return std::max(a, b); });
  }
  return left.size() + right.size() - 2 * shared.back();
}

std::string_view without_dashes(std::string_view word) {
  return word.substr(std::min(word.find_first_not_of('-'), word.size()));
}

}  // namespace

std::string help_text(const Command& command) {
  std::string text;
  for (const std::string_view usage : command.usage) {
    text.append(text.empty() ? "Usage: " : "       ").append(command.name).append(" ").append(usage) += '\n';
  }
  text.append("\n").append(command.description).append("\nFlags:\n");
  for (const Flag& flag : command.flags) text += describe(flag);
  return text.append("\nExamples:\n").append(command.examples);
}

std::string version_text(const Command& command) {
  return std::string(command.name.substr(0, command.name.find(' '))) + " (sparsix) " +
         std::string(version()) + '\n';
}

std::string_view nearest(std::string_view typed, std::span<const std::string_view> known) {
  typed = without_dashes(typed);
  std::string_view best;
  std::size_t least = std::min<std::size_t>(typed.size() / 2, 4) + 1;
  for (const std::string_view word : known) {
    const std::string_view bare = without_dashes(word);
    const bool is_part = typed.size() >= 3 && (bare.starts_with(typed) || bare.ends_with(typed));
    const std::size_t distance = is_part && bare != typed ? 1 : unshared_letters(typed, bare);
    if (distance >= least) continue;
    least = distance;
    best = word;
  }
  return best;
}

}  // namespace sparsix::cli
