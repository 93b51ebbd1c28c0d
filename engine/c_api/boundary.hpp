#pragma once

// What every C function does at the border: check its arguments, and turn exceptions into a status.

#include <sparsix/sparsix.h>
#include <sparsix/index.hpp>

#include <cstddef>
#include <cstdint>
#include <exception>
#include <span>
#include <string>
#include <string_view>
#include <utility>

struct sparsix_index {
  sparsix::Index index;
  std::string alphabet{to_string(index.alphabet())};
};

namespace sparsix::c_api {

/// Records the message of `error` for this thread, and returns its status.
sparsix_status report(const std::exception& error) noexcept;

/// Records the exception in flight, which only a callback written in C++ can have thrown. The unwinding
/// of a cancelled thread is not one, and goes on.
sparsix_status report_foreign_exception();

template <class Action>
sparsix_status guarded(const Action& action) {
  try {
    action();
    return SPARSIX_OK;
  } catch (const std::exception& error) {
    return report(error);
  } catch (...) {
    return report_foreign_exception();
  }
}

template <class T>
T* required(T* pointer, const char* name) {
  if (pointer == nullptr) throw UsageError(std::string("the argument '") + name + "' is NULL");
  return pointer;
}

/// An empty array may be NULL.
template <class T>
std::span<T> array(T* data, std::size_t size, const char* name) {
  return {size == 0 ? data : required(data, name), size};
}

inline std::string_view view(sparsix_bytes bytes, const char* name) {
  return {array(bytes.data, bytes.size, name).data(), bytes.size};
}

inline const Index& index_of(const sparsix_index* handle) {
  return required(handle, "index")->index;
}

/// Sets `*handle` to a new handle around what `make` returns, or to NULL if that fails.
template <class Handle, class Make>
sparsix_status create(Handle** handle, const char* name, const Make& make) {
  return guarded([&] {
    *required(handle, name) = nullptr;
    *handle = new Handle{make()};
  });
}

std::uint32_t narrow(std::uint64_t value, const char* name);

/// Empty if `callback` is NULL.
ProgressCallback progress_to(sparsix_progress_callback callback, void* context);

/// The flags of a call, each of which must be taken.
class Flags {
 public:
  explicit Flags(std::uint32_t given) : left_(given) {}

  /// Whether `flag` was given.
  bool take(std::uint32_t flag) { return (std::exchange(left_, left_ & ~flag) & flag) != 0; }
  void require_none_left() const;

 private:
  std::uint32_t left_;
};

/// For a call that takes one flag: whether it was given.
bool only_flag(std::uint32_t given, std::uint32_t flag);

/// The bytes of a caller's struct that begins with `struct_size`.
std::size_t checked_struct_size(const void* theirs);

/// Copies as much of `theirs` as fits in `ours`, and requires the rest of it to be zero.
void read_struct(const void* theirs, std::span<std::byte> ours);

/// Copies as much of `ours` as fits in `theirs`, but for `struct_size`, and zeroes the rest.
void write_struct(std::span<const std::byte> ours, void* theirs);

/// The caller's options, whichever release's header it was compiled with.
template <class Options>
Options read_options(const Options* theirs) {
  Options ours{};
  if (theirs != nullptr) read_struct(theirs, std::as_writable_bytes(std::span(&ours, 1)));
  return ours;
}

template <class Output>
void write_output(const Output& ours, Output* theirs) {
  write_struct(std::as_bytes(std::span(&ours, 1)), theirs);
}

}  // namespace sparsix::c_api
