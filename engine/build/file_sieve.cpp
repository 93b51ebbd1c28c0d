// A file is known by a hash of its path, inode, size and times, and of all else that decides which documents
// it gives. Its status is taken before it is read, and any later write moves its change time, which no
// program can set back. But a clock ticks: a write soon after another may leave the same time. So a file is
// listed only if its last change was long enough before it was read. Any other is read again, and compared,
// the next time.
//
// Files are looked at many at a time, in threads. Without a budget to keep, those also compare the files that
// are not listed with the index, which after a plain build is nearly all the work.

#include "engine/build/file_sieve.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <ctime>

#include "engine/build/remembered.hpp"
#include "format/failure.hpp"

namespace sparsix::detail {
namespace {

/// More than the coarsest tick of a file system, FAT's 2 s, with a second for a write that is under way.
constexpr std::time_t settling_seconds = 3;

/// A larger file is left to the calling thread, which reports progress and reads it only once if it differs.
constexpr off_t largest_matched = off_t{32} << 20;
/// A thread takes so many files at a time, since the documents of neighbours follow one another.
constexpr std::size_t files_a_task = 16;

std::uint64_t hash_of(const InputOptions& options) {
  format::ReadingRecord record = reading_record_of(options);
  record.emplace_back("skip_bad", options.skip_bad ? "1" : "0");
  record.emplace_back("version", version());
  return format::checksum_of(format::encode_reading(record));
}

}  // namespace

FileSieve::FileSieve(Publication& publication, const BuildOptions& options, DocumentSieve& documents,
                     Collector& collector, std::uint64_t memory)
    : publication_(publication),
      options_(options),
      old_(std::exchange(publication.sources(), {})),
      options_hash_(hash_of(options.input)),
      documents_(documents),
      collector_(collector),
      most_rows_(memory / sizeof(format::Source) / 3),  // A list that grows is held twice.
      crew_(options.threads),
      matchers_(crew_.threads()) {
  collector_.set_aside(old_.size() * sizeof(format::Source));
}

FileSieve::Sight FileSieve::look_at(const InputFile& file, const Survey& survey, unsigned thread) {
  if (!file.regular || file.path == "-") return {};
  const std::time_t now = std::time(nullptr);
  struct stat status = {};
  if (fstatat(file.directory, file.local_path(), &status, 0) != 0) {
    // Its directory can be listed but not entered, so all that is in it would seem to be gone.
    if (errno == EACCES) throw format::io_error(file.path, "read");
    return {};
  }
  // The files of /proc and their like have no size, and change without a trace.
  const bool settled = now - status.st_ctim.tv_sec > settling_seconds &&
                       std::abs(now - status.st_mtim.tv_sec) > settling_seconds;
  const auto word = [](auto number) { return static_cast<std::uint64_t>(number); };
  const std::array facts{options_hash_,
                         format::checksum_of(std::as_bytes(std::span(file.path))),
                         word(status.st_ino),
                         word(status.st_size),
                         word(status.st_mtim.tv_sec),
                         word(status.st_mtim.tv_nsec),
                         word(status.st_ctim.tv_sec),
                         word(status.st_ctim.tv_nsec),
                         word(file.named),
                         word(file.included),
                         word(survey.has_source_code),
                         word(survey.is_mixed())};
  Sight sight;
  if (settled && status.st_size != 0) {
    sight.key = format::checksum_of(format::bytes_of(facts));
    sight.documents = documents_of(*sight.key);
  }
  const ShardSet* const old = documents_.old_shards();
  if (sight.documents || old == nullptr || options_.memory != 0 || crew_.threads() == 1 ||
      status.st_size > largest_matched)
    return sight;
  if (!matchers_[thread]) matchers_[thread] = std::make_unique<FileMatcher>(*old, options_.input);
  return {sight.key, matchers_[thread]->match(file, survey), true};
}

/// The rows do not add up if a document of the file was deleted, or the file was among the inputs twice.
std::optional<FileSieve::Runs> FileSieve::documents_of(std::uint64_t key) const {
  const std::span rows(std::ranges::lower_bound(old_, key, {}, &format::Source::key),
                       std::ranges::upper_bound(old_, key, {}, &format::Source::key));
  Runs runs;
  std::uint64_t documents = 0;
  for (const format::Source& row : rows) {
    if (row.count != 0) runs.push_back({row.first, row.count});
    documents += row.count;
  }
  if (rows.empty() || documents != rows.front().total) return std::nullopt;
  return runs;
}

void FileSieve::look_ahead(std::span<const InputFile> files, const Survey& survey) {
  sights_.assign(files.size(), {});
  crew_.for_each(divide_up(files.size(), files_a_task), [&](std::uint64_t task, unsigned thread) {
    for (std::size_t i = task * files_a_task; i < std::min((task + 1) * files_a_task, files.size()); ++i) {
      sights_[i] = look_at(files[i], survey, thread);
      // Only the calling thread may report, which lets the caller cancel.
      if (thread == 0 && sights_[i].read)
        publication_.report({.phase = "comparing", .done = matched_, .total = 0, .unit = "files"});
    }
  });
}

bool FileSieve::opens(std::size_t file) {
  const Sight& sight = sights_[file];
  documents_.forget_met();
  key_ = sight.key;
  const auto is_free = [&](const format::DocumentRun& run) { return documents_.may_keep(run); };
  if (!sight.documents || !std::ranges::all_of(*sight.documents, is_free)) return true;
  for (const format::DocumentRun& run : *sight.documents) documents_.keep(run);
  ++spared_;
  matched_ += sight.read ? 1 : 0;
  close(true);
  return false;
}

void FileSieve::close(bool whole) {
  if (!key_ || !whole || documents_.met() == nullptr) return;
  const std::vector<format::DocumentRun>& runs = *documents_.met();
  const std::size_t rows = new_.size() + std::max<std::size_t>(runs.size(), 1);
  if (rows > most_rows_) return;
  if (rows > new_.capacity()) {
    const std::size_t capacity = std::min(2 * rows, most_rows_);
    collector_.set_aside((capacity - new_.capacity()) * sizeof(format::Source));
    new_.reserve(capacity);
  }
  std::uint64_t total = 0;
  for (const format::DocumentRun& run : runs) total += run.count;
  for (const format::DocumentRun& run : runs) new_.push_back({*key_, run.first, run.count, total});
  if (runs.empty()) new_.push_back({.key = *key_});
}

format::SourceList FileSieve::finish() {
  std::ranges::sort(new_, {}, [](const format::Source& row) { return std::pair(row.key, row.first); });
  return std::move(new_);
}

}  // namespace sparsix::detail
