#pragma once

#include <span>

#include "engine/query/findings.hpp"

namespace sparsix::detail {

/// Sorts in place, with at most a few hundred kilobytes of `scratch`.
void sort_keys(std::span<HitKey> keys, Buffer<HitKey>& scratch);

}  // namespace sparsix::detail
