// The budget, less a fixed part, is cut into equal shares: most for building a shard on one thread, one for
// the table of names and one for further threads. Whether a shard fits is judged for one thread, and more are
// used only if there is room. That is why the number of threads never changes where shards are cut.

#include "engine/build/memory_plan.hpp"

#include <sparsix/build.hpp>

#include <algorithm>
#include <string>

#include "engine/bits/machine_memory.hpp"
#include "format/failure.hpp"

namespace sparsix::detail {
namespace {

/// The program itself, and the buffers for reading and writing.
constexpr std::uint64_t fixed_memory = 10 * mebibyte;
/// More than any machine has, and less than shard_build_memory() gives for what no file can hold.
constexpr std::uint64_t largest_budget = std::uint64_t{1} << 60;

// The rest of the budget goes in shares. Names and further threads only add comfort, so each gets the least.
constexpr std::uint64_t shares = 32;
constexpr std::uint64_t name_shares = 1;
constexpr std::uint64_t thread_shares = 1;
constexpr std::uint64_t shard_shares = shares - name_shares - thread_shares;
/// The lists of an update come out of the shard's shares, as far as they are used.
constexpr std::uint64_t list_shares = 3;

std::string in_mebibytes(std::uint64_t bytes) {
  return std::to_string((bytes + mebibyte - 1) / mebibyte) + "M";
}

std::string block_option(const ShardSettings& settings) {
  return format::option("block_length", std::to_string(settings.block_length));
}

}  // namespace

MemoryPlan::MemoryPlan(std::uint64_t budget)
    : budget_(budget != 0 ? std::min(budget, largest_budget) : default_memory_budget()) {}

MemoryPlan MemoryPlan::with_reader(std::uint64_t bytes) const {
  MemoryPlan plan = *this;
  plan.reader_ = std::max(reader_, bytes);
  return plan;
}

MemoryPlan MemoryPlan::with_held(std::uint64_t bytes) const {
  MemoryPlan plan = *this;
  plan.held_ += bytes;
  return plan;
}

std::uint64_t MemoryPlan::list_memory() const {
  return list_shares * share();
}

std::uint64_t MemoryPlan::share() const {
  return (budget_ - std::min(budget_, fixed_memory)) / shares;
}

std::uint64_t MemoryPlan::budget_for(const ShardShape& shape, const ShardSettings& settings) const {
  const std::uint64_t needed = shard_build_memory(shape, settings, 1) + reader_ + held_;
  return fixed_memory + (needed + shard_shares - 1) / shard_shares * shares;
}

std::uint64_t MemoryPlan::name_memory() const {
  return name_shares * share();
}

bool MemoryPlan::fits(const ShardShape& shape, const ShardSettings& settings) const {
  return budget_for(shape, settings) <= budget_;
}

unsigned MemoryPlan::threads(const ShardShape& shape, const ShardSettings& settings, unsigned wanted,
                             std::uint64_t waiting) const {
  const std::uint64_t room = (shard_shares + thread_shares) * share();
  unsigned threads = 1;
  while (threads < wanted &&
         shard_build_memory(shape, settings, threads + 1) + reader_ + held_ + waiting <= room)
    ++threads;
  return threads;
}

ResourceError MemoryPlan::too_large(std::string_view name, const ShardShape& shape, ShardSettings settings,
                                    bool whole) const {
  const std::string over = whole ? "" : "over ";
  const std::string document =
      "document '" + format::one_line(name) + "' (" + over + std::to_string(shape.text_bytes) + " bytes)";
  std::string message =
      document + " does not fit the memory budget of " + in_mebibytes(budget_) + "; it needs ";
  if (budget_for(shape, settings) > largest_budget) {
    message = document + " has too many blocks for one file at " + block_option(settings) + "; it needs ";
    while (settings.block_length < max_block_length && budget_for(shape, settings) > largest_budget)
      ++settings.block_length;
    if (budget_for(shape, settings) > largest_budget) return ResourceError{message + "to be split"};
    message += block_option(settings) + " with ";
  }
  message += over + format::option("memory", in_mebibytes(budget_for(shape, settings)));
  while (whole && settings.block_length < max_block_length && !fits(shape, settings)) {
    ++settings.block_length;
    if (fits(shape, settings)) message += ", or " + block_option(settings);
  }
  return ResourceError{message};
}

ResourceError MemoryPlan::reader_too_large() const {
  return ResourceError{
      "a decompression window or a long line of the input, with any archives and ignore rules, takes " +
      in_mebibytes(reader_) + " or more, which leaves no room in the memory budget of " +
      in_mebibytes(budget_) + "; raise " + format::option("memory")};
}

}  // namespace sparsix::detail
