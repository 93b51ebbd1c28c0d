#include "engine/bits/kernel_choice.hpp"

#include <sparsix/error.hpp>
#include <sparsix/types.hpp>

#include <atomic>
#include <cstdlib>
#include <string>

#include "engine/bits/kernel.hpp"

namespace sparsix {
namespace detail {
namespace {

std::string_view name_of(KernelId id) {
  std::string_view name;
  with_kernel(id, [&](auto kernel) { name = kernel.name; });
  return name;
}

KernelId choose_kernel() {
  const std::vector<KernelId> kernels = supported_kernels();
  const char* wanted = std::getenv("SPARSIX_KERNEL");
  if (wanted == nullptr || *wanted == '\0' || std::string_view(wanted) == "auto") return kernels.back();
  std::string names = "auto";
  for (const KernelId kernel : kernels) {
    if (name_of(kernel) == wanted) return kernel;
    names.append(", ").append(name_of(kernel));
  }
  throw UsageError("SPARSIX_KERNEL=" + std::string(wanted) + " is not a kernel that this CPU runs: use " +
                   names);
}

}  // namespace

std::vector<KernelId> supported_kernels() {
#ifdef __x86_64__
  __builtin_cpu_init();
#endif
  std::vector<KernelId> kernels{KernelId::portable};
  if (PopcountKernel::supported()) kernels.push_back(KernelId::popcount);
#ifdef __x86_64__
  if (Avx2Kernel::supported()) kernels.push_back(KernelId::avx2);
  if (Avx512Kernel::supported()) kernels.push_back(KernelId::avx512);
#endif
  return kernels;
}

KernelId chosen_kernel() {
  // Not a guarded static, whose lock a fork() could leave held.
  static constinit std::atomic<int> chosen{-1};
  if (chosen < 0) chosen = static_cast<int>(choose_kernel());
  return static_cast<KernelId>(chosen.load());
}

}  // namespace detail

std::string_view kernel_name() {
  return detail::name_of(detail::chosen_kernel());
}

}  // namespace sparsix
