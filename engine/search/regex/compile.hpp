#pragma once

#include <re2/re2.h>

#include <memory>
#include <string>

#include "engine/bits/function_ref.hpp"

namespace sparsix::detail {

/// An engine for `source`, which may not be ok(). If the call is `interruptible`, `check` is called every few
/// milliseconds and may throw, and the engine's first search and its end are not slow either.
std::shared_ptr<const RE2> compile_engine(std::string source, const RE2::Options& settings,
                                          bool interruptible, FunctionRef<void()> check);

}  // namespace sparsix::detail
