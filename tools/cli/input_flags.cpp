#include "cli/input_flags.hpp"

#include "cli/console.hpp"
#include "cli/units.hpp"

#include <utility>

namespace sparsix::cli {

std::vector<Flag> input_flags(InputOptions& options, std::string format_help) {
  return {
      {"--format", "FORMAT", std::move(format_help),
       [&options](const std::string& name) { options.format = parse_input_format(name); }},
      text_flag("--text-field", "F", "JSON Lines: the field of the text (default: text)", options.text_field),
      text_flag("--name-field", "F", "JSON Lines: the field of the name (default: none, for FILE:LINE)",
                options.name_field),
      text_flag("--encoding", "NAME", "Convert text from this encoding to UTF-8", options.encoding),
      switch_flag("--skip-bad", "Skip bad records and unreadable files, and say how many", options.skip_bad),
  };
}

void warn_of_skipped(const InputReport& report) {
  std::string skipped;
  if (report.skipped_records > 0) skipped = counted(report.skipped_records, "bad record");
  if (report.skipped_files > 0)
    skipped += (skipped.empty() ? "" : " and ") + counted(report.skipped_files, "file");
  if (!skipped.empty()) warn("skipped " + skipped);
}

}  // namespace sparsix::cli
