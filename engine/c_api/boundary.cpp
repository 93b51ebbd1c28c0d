// The border with C. Each exception becomes a status and this thread's message. A caller's struct is read and
// written only as far as its `struct_size` says, so that it may come from an older or a newer header.

#include "engine/c_api/boundary.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <new>
#include <type_traits>

namespace sparsix::c_api {
namespace {

// A struct must have no padding, or a later field could land on bytes that old programs leave unset.
static_assert(std::has_unique_object_representations_v<sparsix_search_options> &&
              std::has_unique_object_representations_v<sparsix_match_options> &&
              std::has_unique_object_representations_v<sparsix_build_options>);

/// Far above any real struct, so that an uninitialised size is refused and not followed.
constexpr std::size_t max_struct_size = 4096;

/// Of a fixed size, so that reporting needs no memory. It has room for two paths.
thread_local std::array<char, 10000> last_error{};

template <class Kind>
const Kind* as(const std::exception& error) {
  return dynamic_cast<const Kind*>(&error);
}

sparsix_status status_of(FormatError::Kind kind) {
  switch (kind) {
    case FormatError::Kind::foreign:
      return SPARSIX_ERROR_FOREIGN;
    case FormatError::Kind::truncated:
      return SPARSIX_ERROR_TRUNCATED;
    case FormatError::Kind::newer:
      return SPARSIX_ERROR_NEWER;
    default:
      return SPARSIX_ERROR_DAMAGED;
  }
}

sparsix_status fail(sparsix_status status, std::string_view message) {
  last_error[message.copy(last_error.data(), last_error.size() - 1)] = '\0';
  return status;
}

}  // namespace

sparsix_status report(const std::exception& error) noexcept {
  if (const auto* io = as<IoError>(error)) {
    errno = io->code().value();
    return fail(SPARSIX_ERROR_IO, error.what());
  }
  if (const auto* format = as<FormatError>(error)) return fail(status_of(format->kind()), error.what());
  if (as<UsageError>(error) != nullptr) return fail(SPARSIX_ERROR_USAGE, error.what());
  if (as<LookupError>(error) != nullptr) return fail(SPARSIX_ERROR_LOOKUP, error.what());
  if (as<InputError>(error) != nullptr) return fail(SPARSIX_ERROR_INPUT, error.what());
  if (as<ResourceError>(error) != nullptr) return fail(SPARSIX_ERROR_MEMORY, error.what());
  if (as<std::bad_alloc>(error) != nullptr) return fail(SPARSIX_ERROR_MEMORY, "out of memory");
  if (as<CancelledError>(error) != nullptr) return fail(SPARSIX_ERROR_CANCELLED, error.what());
  if (as<TimeoutError>(error) != nullptr) return fail(SPARSIX_ERROR_TIMEOUT, error.what());
  if (as<TooManyHitsError>(error) != nullptr) return fail(SPARSIX_ERROR_TOO_MANY_HITS, error.what());
  return fail(SPARSIX_ERROR_OTHER, error.what());
}

sparsix_status report_foreign_exception() {
  if (!std::current_exception()) throw;
  return fail(SPARSIX_ERROR_OTHER, "a callback threw an exception");
}

std::uint32_t narrow(std::uint64_t value, const char* name) {
  if (value > UINT32_MAX) throw UsageError(std::string(name) + " is out of range: " + std::to_string(value));
  return static_cast<std::uint32_t>(value);
}

ProgressCallback progress_to(sparsix_progress_callback callback, void* context) {
  if (callback == nullptr) return {};
  return [=](const Progress& progress) {
    if (callback(context, std::string(progress.phase).c_str(), progress.done, progress.total) != 0)
      throw CancelledError("cancelled by the progress callback");
  };
}

void Flags::require_none_left() const {
  if (left_ != 0) throw UsageError("this call does not take the flags " + std::to_string(left_));
}

bool only_flag(std::uint32_t given, std::uint32_t flag) {
  Flags(given & ~flag).require_none_left();
  return given != 0;
}

std::size_t checked_struct_size(const void* theirs) {
  std::size_t size = 0;
  std::memcpy(&size, theirs, sizeof size);
  if (size < sizeof size || size > max_struct_size || size % sizeof size != 0) {
    throw UsageError("struct_size is " + std::to_string(size) + ": set it to the sizeof of the struct");
  }
  return size;
}

void read_struct(const void* theirs, std::span<std::byte> ours) {
  const std::span given(static_cast<const std::byte*>(theirs), checked_struct_size(theirs));
  const std::size_t known = std::min(given.size(), ours.size());
  if (std::ranges::any_of(given.subspan(known), [](std::byte value) { return value != std::byte{}; })) {
    throw UsageError("an option is set that sparsix " SPARSIX_VERSION " does not know: upgrade the library");
  }
  std::ranges::copy(given.first(known), ours.begin());
}

void write_struct(std::span<const std::byte> ours, void* theirs) {
  const auto fields =
      std::span(static_cast<std::byte*>(theirs), checked_struct_size(theirs)).subspan(sizeof(std::size_t));
  const auto values = ours.subspan(sizeof(std::size_t));
  std::ranges::fill(fields, std::byte{});
  std::copy_n(values.begin(), std::min(fields.size(), values.size()), fields.begin());
}

}  // namespace sparsix::c_api

const char* sparsix_last_error() {
  return sparsix::c_api::last_error.data();
}

const char* sparsix_version() {
  return SPARSIX_VERSION;
}
