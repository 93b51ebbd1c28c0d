#pragma once

#include <sparsix/input.hpp>

#include <string_view>

#include "engine/input/codecs.hpp"

namespace sparsix::detail {

[[nodiscard]] constexpr bool is_tokens(InputFormat format) {
  return format == InputFormat::u16 || format == InputFormat::u32;
}

/// What the extensions of a file say.
struct Extensions {
  InputFormat format = InputFormat::automatic;  ///< `automatic` if they say nothing.
  Compression compression = Compression::none;
};

[[nodiscard]] Extensions parse_extensions(std::string_view path);

/// `fasta`, `fastq`, `jsonl` or else `text`, for a file whose decoded text starts with `head`.
/// If `sequences_expected`, a leading '>' or '@' is evidence enough.
[[nodiscard]] InputFormat format_of_content(std::string_view head, const InputOptions& options,
                                            bool sequences_expected);

/// The name of the container that starts with `head`, if it hides its text from the readers; or else empty.
[[nodiscard]] std::string_view unopened_container(std::string_view head);

/// Whether `head` starts with a header and then either DNA, or letters and a '+' line.
[[nodiscard]] bool looks_like_fastq(std::string_view head);

/// Whether `head` starts with a whole four-line FASTQ record.
[[nodiscard]] bool starts_with_fastq_record(std::string_view head);

}  // namespace sparsix::detail
