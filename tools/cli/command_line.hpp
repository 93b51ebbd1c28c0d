#pragma once

#include "cli/program.hpp"
#include "cli/units.hpp"

#include <functional>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sparsix::cli {

struct Flag {
  std::string_view names;  ///< "--limit", or "-o,--output" with a short form.
  std::string_view value;  ///< What the help calls its value. Empty for a switch.
  std::string help;
  /// Called for each use. A UsageError from it is reported under the flag's name.
  std::function<void(const std::string&)> set;
  bool repeatable = false;  ///< Otherwise two different values are a wrong call.

  [[nodiscard]] std::string_view long_name() const { return names.substr(names.find("--")); }
};

[[nodiscard]] Flag switch_flag(std::string_view names, std::string help, bool& target);
[[nodiscard]] Flag text_flag(std::string_view names, std::string_view value, std::string help,
                             std::string& target);
[[nodiscard]] Flag list_flag(std::string_view names, std::string_view value, std::string help,
                             std::vector<std::string>& target);

template <typename Number>
[[nodiscard]] Flag number_flag(std::string_view names, std::string_view value, std::string help,
                               Number& target, std::uint64_t least = 0,
                               std::uint64_t most = std::numeric_limits<Number>::max()) {
  return {names, value, std::move(help), [&target, least, most](const std::string& text) {
            target = static_cast<Number>(parse_number(text, least, most));
          }};
}

/// What every command accepts.
struct CommonOptions {
  bool json = false;
  bool quiet = false;
  unsigned threads = 0;  ///< At least 1 by the time that the command runs.
};

/// One way to call a program: its help, its flags and what it does.
struct Command {
  std::string_view name;                ///< As typed: "idxquery count".
  std::vector<std::string_view> usage;  ///< What may follow the name.
  std::string_view description;
  std::vector<Flag> flags = {};
  std::string_view examples;
  /// Receives the arguments that are not flags. After `--`, none is a flag.
  std::function<void(Arguments operands, const CommonOptions& common)> run;

  void add(std::vector<Flag> more);
};

/// Parses the arguments, and runs the command or shows its help. Throws UsageError.
void execute(Command command, Arguments arguments);

}  // namespace sparsix::cli
