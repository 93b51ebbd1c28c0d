#include "engine/query/traversal.hpp"

#include "engine/bits/kernel.hpp"

namespace sparsix::detail {

inline void Traversal::queue(const Shard& shard, const Job& job, Buffer<Job>& jobs) {
  if (job.node == sample_ranks) {
    shard.samples.prefetch(job.begin);
    arrived_.push_back(job);
  } else {
    shard.levels.prefetch({job.begin, job.begin + job.size});
    jobs.push_back(job);
  }
}

void Traversal::add(const Shard& shard, const Range& range, unsigned tag, HitKey* out) {
  const auto addend = static_cast<std::uint16_t>((range.shift << tag_bits) | tag);
  for (std::uint64_t done = 0; done < range.entries.size();) {
    const auto size =
        static_cast<std::uint32_t>(std::min(range.entries.size() - done, piece_size - pending_));
    queue(shard, {range.entries.begin + done, out + done, size, range.entries.node, addend}, jobs_);
    done += size;
    pending_ += size;
    if (pending_ == piece_size) finish(shard);
  }
}

template <class Kernel>
void Traversal::run(const Shard& shard) {
  while (!jobs_.empty()) {
    for (Job job : jobs_) {
      shard.levels.split<Kernel>({job.begin, job.begin + job.size, job.node}, [&](const LevelInterval& part) {
        queue(shard, {part.begin, job.out, static_cast<std::uint32_t>(part.size()), part.node, job.addend},
              next_jobs_);
        job.out += part.size();
      });
    }
    jobs_.clear();
    jobs_.swap(next_jobs_);
  }
  for (const Job job : arrived_) {
    for (std::uint32_t i = 0; i < job.size; ++i)
      job.out[i] = (shard.position_of(job.begin + i) << tag_bits) + job.addend;
  }
  arrived_.clear();
}

void Traversal::finish(const Shard& shard) {
  if (std::exchange(pending_, 0) != 0)
    with_kernel(kernel_, [&]<class Kernel>(Kernel) { run<Kernel>(shard); });
}

bool Traversal::stream(const Shard& shard, const Findings& findings, std::uint64_t first, std::uint64_t last,
                       unsigned tag_step, const KeySink& sink) {
  piece_.resize(piece_size);
  std::uint64_t filled = 0;
  const auto flush = [&] {
    finish(shard);
    return filled == 0 || sink({piece_.data(), std::exchange(filled, 0)});
  };
  for (const Spot& spot : findings.spots) {
    if (spot.probe < first || spot.probe >= last) continue;
    piece_[filled++] = (spot.position << tag_bits) | ((spot.probe - first) * tag_step);
    if (filled == piece_size && !flush()) return false;
  }
  for (const Range& range : findings.ranges) {
    if (range.probe < first || range.probe >= last) continue;
    for (Range part = range; part.entries.begin != range.entries.end; part.entries.begin = part.entries.end) {
      part.entries.end =
          part.entries.begin + std::min(range.entries.end - part.entries.begin, piece_size - filled);
      add(shard, part, (range.probe - first) * tag_step, &piece_[filled]);
      filled += part.entries.size();
      if (filled == piece_size && !flush()) return false;
    }
  }
  return flush();
}

}  // namespace sparsix::detail
