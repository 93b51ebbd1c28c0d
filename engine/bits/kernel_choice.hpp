#pragma once

#include <cstdint>
#include <vector>

namespace sparsix::detail {

/// From the slowest to the fastest.
enum class KernelId : std::uint8_t { portable, popcount, avx2, avx512 };

/// Those that this CPU runs, in that order.
std::vector<KernelId> supported_kernels();

/// The last of them, or the one that SPARSIX_KERNEL named when this was first called. Throws UsageError.
KernelId chosen_kernel();

}  // namespace sparsix::detail
