#pragma once

#include <sparsix/index.hpp>

#include <chrono>
#include <filesystem>
#include <functional>
#include <memory>

namespace sparsix {

struct ReloadOptions {
  /// How each index is opened. Without `verify`, only damage that opening sees is refused.
  OpenOptions open = {.verify = true};
  /// current() looks at the path at most this often. With milliseconds::max(), only reload() does.
  std::chrono::milliseconds check_interval{1000};
  /// Told, once for each, of a replacement that current() refused.
  std::function<void(const Error&)> on_refused = {};
};

/// Follows the index that is published at a path. Starts no thread; usable from many, and after fork().
class ReloadingIndex {
 public:
  /// Throws as Index::open() does.
  explicit ReloadingIndex(const std::filesystem::path& path, ReloadOptions options = {});
  ReloadingIndex(ReloadingIndex&& other) noexcept;
  ReloadingIndex& operator=(ReloadingIndex&& other) noexcept;
  ~ReloadingIndex();

  /// The newest good index. Keep it for one request: it does not change, and holds its mapping alive.
  /// The one call that finds a replacement opens it; all others go on getting the old index meanwhile.
  [[nodiscard]] Index current() const;

  /// Looks at the path now, and returns whether it switched to an index with another identity.
  /// Throws if a replacement is refused; the old index then goes on serving.
  bool reload();

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace sparsix
