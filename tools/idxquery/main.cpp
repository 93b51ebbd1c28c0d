// Finds the command that a call names, and adds what all commands share.

#include "cli/command_line.hpp"
#include "cli/console.hpp"
#include "cli/help.hpp"
#include "cli/program.hpp"
#include "cli/time_limit.hpp"
#include "idxquery/commands.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <new>
#include <string>
#include <vector>

namespace sparsix::cli {
namespace {

/// What the flags of the one command that runs ask for.
OpenOptions open_options;

struct Subcommand {
  std::string_view name;
  void (*run)(Arguments);
  std::string_view summary;
};

constexpr std::array<Subcommand, 12> subcommands{{
    {"count", run_count, "How often each pattern occurs"},
    {"locate", run_locate, "Where each pattern occurs, as BED6"},
    {"documents", run_documents, "Which documents hold each pattern"},
    {"grep", run_grep, "The lines that match a regular expression, as ripgrep prints them"},
    {"matches", run_matches, "The longest spans of each query that occur"},
    {"mems", run_mems, "Every maximal exact match between queries and documents"},
    {"repeats", run_repeats, "The spans of the documents that occur twice"},
    {"next", run_next, "Which letters or tokens follow each context, and how often"},
    {"extract", run_extract, "The letters of a document, or of ranges"},
    {"list", run_list, "The documents and their lengths"},
    {"info", run_info, "The settings and sizes of the index"},
    {"verify", run_verify, "Check that the index is undamaged"},
}};

[[noreturn]] void refuse(Arguments operands, const CommonOptions& /*common*/) {
  std::vector<std::string_view> names;
  std::string remedy = "start with one of";
  for (const Subcommand& subcommand : subcommands) {
    remedy.append(names.empty() ? " " : ", ").append(subcommand.name);
    names.push_back(subcommand.name);
  }
  if (operands.empty()) throw UsageError("no command: " + remedy + ", or see 'idxquery --help'");
  if (const std::string_view near = nearest(operands[0], names); !near.empty()) {
    remedy = "did you mean " + std::string(near) + "?";
  }
  throw UsageError("unknown command " + in_quotes(operands[0]) + ": " + remedy);
}

void run_without_subcommand(Arguments arguments) {
  constexpr std::size_t name_width = 12;
  std::string description = "Searches an index that idxbuild wrote.\n\nCommands:\n";
  for (const Subcommand& subcommand : subcommands) {
    description.append("  ").append(subcommand.name).append(name_width - subcommand.name.size(), ' ');
    description.append(subcommand.summary) += '\n';
  }
  execute_query({.name = "idxquery",
                 .usage = {"COMMAND INDEX [FLAG...] [ARGUMENT...]", "COMMAND --help"},
                 .description = description,
                 .examples = "  idxquery count genome.idx GATTACA\n"
                             "  idxquery locate genome.idx --both-strands -f reads.fq.gz > hits.bed\n"
                             "  idxquery documents code.idx --all mutex_lock kmalloc\n"
                             "  idxquery grep code.idx -i 'kmalloc(_array)?\\('\n"
                             "  idxquery extract genome.idx --region chr1:1,001-2,000\n",
                 .run = refuse},
                arguments);
}

/// The place of the first argument that is neither a flag nor the value of one that all commands share.
std::size_t find_subcommand(Arguments arguments) {
  constexpr std::array<std::string_view, 4> with_values{"--threads", "-t", "--timeout", "--access"};
  std::size_t at = 0;
  while (at < arguments.size() && arguments[at].starts_with('-')) {
    at += std::ranges::count(with_values, arguments[at]) != 0 ? 2U : 1U;
  }
  return at;
}

void run(Arguments arguments) {
  const std::size_t at = find_subcommand(arguments);
  if (at >= arguments.size()) return run_without_subcommand(arguments);
  if (arguments[at] == "help") {
    std::vector<std::string> topic(arguments.begin() + static_cast<std::ptrdiff_t>(at) + 1, arguments.end());
    topic.emplace_back("--help");
    return run(topic);
  }
  const auto* found = std::ranges::find(subcommands, arguments[at], &Subcommand::name);
  if (found == subcommands.end()) refuse(arguments.subspan(at), {});
  std::vector<std::string> others(arguments.begin(), arguments.end());
  others.erase(others.begin() + static_cast<std::ptrdiff_t>(at));
  found->run(others);
}

}  // namespace

void execute_query(Command command, Arguments arguments) {
  double seconds = std::numeric_limits<double>::infinity();
  command.add(
      {{"--timeout", "SECONDS", "Fail if the command takes longer (default: no limit)",
        [&seconds](const std::string& text) { seconds = parse_seconds(text); }},
       {"--access", "MODE", "auto (the default), memory, or disk to read only the pages that a query needs",
        [](const std::string& name) { open_options.access = parse_access(name); }}});
  const bool has_limit = std::ranges::count(command.flags, "--limit", &Flag::long_name) != 0;
  const std::string remedy = has_limit ? ": try a --limit, or fewer --threads" : ": try fewer --threads";
  command.run = [&, run = std::move(command.run)](Arguments operands, const CommonOptions& common) {
    const TimeLimit limit(seconds);
    try {
      run(operands, common);
    } catch (const ResourceError& error) {
      // The library's own advice does not know which flags this command has.
      const std::string message = error.what();
      throw ResourceError(message.substr(0, message.find(": try ")) + remedy);
    } catch (const std::bad_alloc&) {
      throw ResourceError("out of memory" + remedy);
    }
  };
  execute(std::move(command), arguments);
}

Index open_index(Arguments operands, std::size_t most_others) {
  if (operands.empty()) throw UsageError("no index: name one after the command");
  if (operands.size() - 1 > most_others) {
    throw UsageError("unexpected argument " + in_quotes(operands[most_others + 1]) +
                     ": see the command's --help");
  }
  return Index::open(operands[0], open_options);
}

}  // namespace sparsix::cli

int main(int argc, char** argv) {
  return sparsix::cli::run_program(
      {.name = "idxquery", .out_of_memory = "out of memory", .run = sparsix::cli::run}, argc, argv);
}
