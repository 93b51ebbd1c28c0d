#pragma once

#include "engine/bits/kernel_choice.hpp"
#include "engine/bits/kernel_popcount.hpp"
#include "engine/bits/kernel_portable.hpp"
#include "engine/bits/kernel_x86.hpp"

namespace sparsix::detail {

/// Calls work(Kernel{}). All that `work` calls is inlined and compiled for that kernel's instructions,
/// so no function that is shared between kernels ever holds them.
template <class Work>
void with_kernel(KernelId kernel, Work work) {
  switch (kernel) {
#ifdef __x86_64__
    case KernelId::avx512:
      return Avx512Kernel::run(work);
    case KernelId::avx2:
      return Avx2Kernel::run(work);
#endif
    case KernelId::popcount:
      return PopcountKernel::run(work);
    default:
      return PortableKernel::run(work);
  }
}

}  // namespace sparsix::detail
