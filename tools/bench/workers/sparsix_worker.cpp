// sparsix as a worker of the benchmark, through its public API.
#include <sparsix/index.hpp>

#include <stdexcept>
#include <utility>

#include "mapped_file.hpp"
#include "worker.hpp"

namespace bench {
namespace {

class SparsixSearcher final : public Searcher {
 public:
  /// `starts` says where each document begins in the flat text.
  SparsixSearcher(sparsix::Index index, std::span<const std::uint64_t> starts, sparsix::SearchOptions options)
      : index_(std::move(index)), starts_(starts), options_(options) {
    if (index_.document_count() != starts_.size()) {
      throw std::runtime_error("the index and the flat text have different numbers of documents");
    }
  }

  void use_deadline(bool used) override {
    options_.limits.deadline = used ? sparsix::deadline_in(std::chrono::days(1)) : sparsix::no_deadline;
  }

  std::uint64_t count(std::string_view pattern) override { return index_.count(pattern, options_); }

  Answer locate(std::string_view pattern) override { return sum_up(index_.locate(pattern, options_)); }

  void count_batch(Patterns patterns, std::span<Answer> answers) override {
    const auto counts = index_.count_batch(patterns, options_);
    for (std::size_t i = 0; i < patterns.size(); ++i) answers[i].count = counts[i];
  }

  void locate_batch(Patterns patterns, std::span<Answer> answers) override {
    const sparsix::HitLists lists = index_.locate_batch(patterns, options_);
    for (std::size_t i = 0; i < patterns.size(); ++i) answers[i] = sum_up(lists[i]);
  }

  void next_batch(Patterns contexts, std::span<Answer> answers) override {
    const sparsix::NextTable table =
        index_.next_batch(contexts, {.route = options_.route, .threads = options_.threads});
    for (std::size_t i = 0; i < contexts.size(); ++i) answers[i] = sum_up_letters(table.letters[i]);
  }

 private:
  [[nodiscard]] Answer sum_up(std::span<const sparsix::Hit> hits) const { return sum_up_hits(hits, starts_); }

  sparsix::Index index_;
  std::span<const std::uint64_t> starts_;
  sparsix::SearchOptions options_;
};

void run(const Arguments& arguments) {
  if (arguments.size() < 2) {
    throw std::runtime_error("usage: bench_sparsix INDEX STARTS [lazy] [disk|memory] [links] [two-threads]");
  }
  static_cast<void>(sparsix::kernel_name());  // A kernel that this CPU lacks is refused before any request.
  const MappedFile starts(arguments[1], Paging::resident);
  const sparsix::OpenOptions opening{.prefault = !has_word(arguments, "lazy"),
                                     .access = has_word(arguments, "disk")     ? sparsix::Access::disk
                                               : has_word(arguments, "memory") ? sparsix::Access::memory
                                                                               : sparsix::Access::automatic};
  const sparsix::SearchOptions searching{
      .route = has_word(arguments, "links") ? sparsix::Route::links : sparsix::Route::automatic,
      .threads = has_word(arguments, "two-threads") ? 2U : 1U};
  serve([&] {
    return std::make_unique<SparsixSearcher>(sparsix::Index::open(arguments[0], opening),
                                             starts.array<std::uint64_t>(), searching);
  });
}

}  // namespace
}  // namespace bench

int main(int argc, char** argv) {
  return bench::run_main(argc, argv, bench::run);
}
