#include "engine/search/regex/compile.hpp"

#include <sparsix/discard.hpp>

#include "engine/search/regex/aside.hpp"

namespace sparsix::detail {
namespace {

/// A short expression has a small program, unless it has a counted repeat or a class of Unicode's.
bool may_be_slow(std::string_view source) {
  constexpr std::size_t short_source = 256;
  return source.size() > short_source || source.find('{') != std::string_view::npos ||
         source.find("\\p") != std::string_view::npos || source.find("\\P") != std::string_view::npos;
}

void free_engine(const RE2* made) noexcept {
  constexpr int slow_to_free = 20'000;  // Instructions, or bytes of source.
  std::unique_ptr<const RE2> engine(made);
  if (engine->ProgramSize() > slow_to_free || engine->pattern().size() > slow_to_free) discard(engine);
}

}  // namespace

std::shared_ptr<const RE2> compile_engine(std::string source, const RE2::Options& settings,
                                          bool interruptible, FunctionRef<void()> check) {
  if (!interruptible || !may_be_slow(source)) return std::make_shared<const RE2>(source, settings);
  return run_aside(
      [source = std::move(source), settings] {
        std::shared_ptr<const RE2> engine(new RE2(source, settings), free_engine);
        // Or the first match would compile the program that finds where a match starts.
        if (engine->ok()) static_cast<void>(engine->ReverseProgramSize());
        return engine;
      },
      check);
}

}  // namespace sparsix::detail
