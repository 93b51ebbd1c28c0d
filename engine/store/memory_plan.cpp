#include "engine/store/memory_plan.hpp"

#include <sparsix/build.hpp>

#include <string>

#include "engine/store/machine_memory.hpp"
#include "format/failure.hpp"

namespace sparsix::detail {
namespace {

constexpr std::uint64_t mebibyte = std::uint64_t{1} << 20;

/// The program itself, and the buffers for reading and writing.
constexpr std::uint64_t fixed_memory = 12 * mebibyte;

// The rest of the budget goes in shares.
constexpr std::uint64_t shares = 32;
constexpr std::uint64_t name_shares = 1;
constexpr std::uint64_t thread_shares = 1;
constexpr std::uint64_t reader_shares = 2;  // Decompression windows and long records.
constexpr std::uint64_t shard_shares = shares - name_shares - thread_shares - reader_shares;

std::uint64_t share_of(std::uint64_t budget) {
  return budget > fixed_memory ? (budget - fixed_memory) / shares : 0;
}

std::uint64_t budget_for(const ShardShape& shape, const ShardSettings& settings) {
  return fixed_memory + (shard_build_memory(shape, settings, 1) + shard_shares - 1) / shard_shares * shares;
}

}  // namespace

MemoryPlan::MemoryPlan(std::uint64_t budget) : budget_(budget != 0 ? budget : default_memory_budget()) {}

std::uint64_t MemoryPlan::name_memory() const {
  return name_shares * share_of(budget_);
}

bool MemoryPlan::fits(const ShardShape& shape, const ShardSettings& settings) const {
  return budget_for(shape, settings) <= budget_;
}

unsigned MemoryPlan::threads(const ShardShape& shape, const ShardSettings& settings, unsigned wanted,
                             std::uint64_t waiting) const {
  const std::uint64_t room = (shard_shares + thread_shares) * share_of(budget_);
  unsigned threads = 1;
  while (threads < wanted && shard_build_memory(shape, settings, threads + 1) + waiting <= room) ++threads;
  return threads;
}

ResourceError MemoryPlan::too_large(std::string_view name, const ShardShape& shape, ShardSettings settings,
                                    bool whole) const {
  const std::string over = whole ? "" : "over ";
  const std::uint64_t needed = (budget_for(shape, settings) + mebibyte - 1) / mebibyte;
  std::string message = "document '" + format::one_line(name) + "' (" + over +
                        std::to_string(shape.text_bytes) + " bytes) does not fit the memory budget of " +
                        std::to_string(budget_ / mebibyte) +
                        "M, and a shard cannot end inside a document; it needs " + over + "--memory " +
                        std::to_string(needed) + "M";
  while (whole && settings.block_length < max_block_length) {
    ++settings.block_length;
    if (fits(shape, settings)) {
      message += ", or -r " + std::to_string(settings.block_length);
      break;
    }
  }
  return ResourceError{message};
}

}  // namespace sparsix::detail
