#pragma once

#include <cstddef>
#include <span>

#include "format/section.hpp"

namespace sparsix::format {

/// Takes the sections of an index one after another, each in any number of pieces. For one thread at a time.
class SectionSink {
 public:
  virtual ~SectionSink() = default;
  /// Ends the section before it, if any.
  virtual void begin_section(Section section) = 0;
  virtual void append(std::span<const std::byte> bytes) = 0;
};

}  // namespace sparsix::format
