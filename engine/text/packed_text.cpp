#include "engine/text/packed_text.hpp"

#include <string>

#include "engine/bits/kernel.hpp"
#include "engine/text/marks.hpp"

namespace sparsix::detail {
namespace {

constexpr std::uint64_t report_every = std::uint64_t{1} << 24;

/// A run of one letter that is not a base. `start` counts the letters of all documents before it.
struct BreakRun {
  std::uint64_t start;
  std::uint32_t length;
  std::uint8_t letter;
};

unsigned next_count(std::string_view letters, std::uint64_t done) {
  return static_cast<unsigned>(std::min<std::uint64_t>(letters.size() - done, 32));
}

/// How many of the first letters are bases.
template <class Kernel>
std::uint64_t leading_bases(std::string_view letters) {
  for (std::uint64_t done = 0;; done += 32) {
    const std::uint32_t bases = Kernel::pack_bases(letters.data() + done, next_count(letters, done)).bases;
    if (bases != ~0U) return done + std::countr_one(bases);
  }
}

/// Cuts documents into segments and breaks, and gives each segment its place in the text.
class Cutter {
 public:
  explicit Cutter(PackedText& text) : text_(text) {}

  void cut(std::uint64_t document, std::string_view letters) {
    if (text_.coding.dna) {
      with_kernel(chosen_kernel(), [&]<class Kernel>(Kernel) { cut_at_breaks<Kernel>(document, letters); });
    } else {
      add_segment(document, 0, letters.size());
    }
    letters_before_ += letters.size();
  }

  void write_breaks(format::SectionSink& sink) const {
    write_table<3>(sink, Section::breaks, breaks_.size(), [&](std::uint64_t i) {
      return Row<3>{breaks_[i].start, breaks_[i].length, breaks_[i].letter};
    });
  }

 private:
  template <class Kernel>
  void cut_at_breaks(std::uint64_t document, std::string_view letters) {
    for (std::uint64_t done = 0; done < letters.size();) {
      const std::uint64_t bases = leading_bases<Kernel>(letters.substr(done));
      add_segment(document, done, bases);
      done += bases;
      if (done == letters.size()) break;
      const std::string_view run = letters.substr(done, max_break_run);
      const std::uint64_t length = std::min(run.size(), run.find_first_not_of(run.front()));
      breaks_.push_back({letters_before_ + done, static_cast<std::uint32_t>(length),
                         static_cast<std::uint8_t>(run.front())});
      done += length;
    }
  }

  void add_segment(std::uint64_t document, std::uint64_t offset, std::uint64_t length) {
    if (length == 0) return;
    text_.segments.push_back({text_.length, length, document, offset});
    text_.length += divide_up(length, text_.coding.block) * text_.coding.block;
  }

  PackedText& text_;
  Buffer<BreakRun> breaks_;
  std::uint64_t letters_before_ = 0;
};

/// Turns the letters of segments, in order, into symbols and marks.
class Packer {
 public:
  explicit Packer(PackedText& text)
      : coding_(text.coding),
        out_(text.storage.data() + read_slack),
        length_(text.length),
        lower_(length_),
        uracil_(length_) {}

  void pack(std::uint64_t position, std::string_view letters) {
    if (coding_.dna) {
      with_kernel(chosen_kernel(), [&]<class Kernel>(Kernel) { pack_bases<Kernel>(position, letters); });
    } else if (coding_.fold_case) {
      pack_folded(position, letters);
    } else {
      std::memcpy(out_ + position, letters.data(), letters.size());
    }
  }

  void write_marks(format::SectionSink& sink) const {
    lower_.write(sink, Section::case_marks, length_);
    uracil_.write(sink, Section::uracil_marks, length_);
  }

 private:
  template <class Kernel>
  void pack_bases(std::uint64_t position, std::string_view letters) {
    std::uint8_t* out = out_ + position / 4;
    const unsigned shift = position % 4 * 2;
    std::uint64_t carried = std::uint64_t{*out} << 56;
    for (std::uint64_t done = 0; done < letters.size(); done += 32, out += 8) {
      const unsigned count = next_count(letters, done);
      const PackedBases packed = Kernel::pack_bases(letters.data() + done, count);
      store(out, __builtin_bswap64(carried | (packed.codes >> shift)));
      carried = (packed.codes << 1) << (63 - shift);
      lower_.add(position + done, count, packed.lower, packed.bases & ~packed.lower);
      uracil_.add(position + done, count, packed.uracil, packed.thymine);
    }
    *out = static_cast<std::uint8_t>(carried >> 56);
  }

  void pack_folded(std::uint64_t position, std::string_view letters) {
    for (std::uint64_t done = 0; done < letters.size(); done += 32) {
      const unsigned count = next_count(letters, done);
      std::uint32_t lower = 0;
      std::uint32_t upper = 0;
      for (unsigned i = 0; i < count; ++i) {
        const auto letter = static_cast<std::uint8_t>(letters[done + i]);
        out_[position + done + i] = to_upper(letter);
        lower |= static_cast<std::uint32_t>(is_lower(letter)) << i;
        upper |= static_cast<std::uint32_t>(is_upper(letter)) << i;
      }
      lower_.add(position + done, count, lower, upper);
    }
  }

  Coding coding_;
  std::uint8_t* out_;
  std::uint64_t length_;
  MarksBuilder lower_;
  MarksBuilder uracil_;
};

void cut_into_segments(const Collection& documents, PackedText& text, format::SectionSink& sink) {
  Cutter cutter(text);
  for (std::uint64_t document = 0; document < documents.size(); ++document) {
    cutter.cut(document, documents.text(document));
  }
  if (text.samples() + text.segments.all().size() > max_samples) {
    throw ResourceError("the text has more than " + std::to_string(max_samples) +
                        " blocks, the most that one file holds: use a larger block length or smaller shards");
  }
  cutter.write_breaks(sink);
  text.segments.finish(text.length);
  text.segments.write(sink);
  text.starts = BitVector(text.samples());
  for (const Segment& segment : text.segments.all()) text.starts.set(segment.start / text.coding.block);
  text.starts.set(text.samples());
}

}  // namespace

PackedText pack_text(const Collection& documents, const Coding& coding, format::SectionSink& sink,
                     const Crew& crew) {
  PackedText text;
  text.coding = coding;
  cut_into_segments(documents, text, sink);

  const std::uint64_t bytes = divide_up(text.length * coding.symbol_bits, 8);
  text.storage.resize(bytes + 2 * read_slack);
  Packer packer(text);
  std::uint64_t next_report = 0;
  for (const Segment& segment : text.segments.all()) {
    const std::string_view letters = documents.text(segment.document).substr(segment.offset, segment.length);
    for (std::uint64_t done = 0; done < letters.size(); done += report_every) {
      if (segment.start + done >= next_report) {
        crew.report(segment.start + done, text.length);
        next_report += report_every;
      }
      packer.pack(segment.start + done, letters.substr(done, report_every));
    }
  }
  packer.write_marks(sink);
  return text;
}

void write_text(const PackedText& text, format::SectionSink& sink) {
  // The length takes the place of the first zeros, and the file's own slack that of the last.
  sink.begin_section(Section::text);
  sink.append(bytes_of(text.length));
  sink.append(text.storage.bytes().subspan(sizeof text.length,
                                           text.storage.size() - sizeof text.length - read_slack));
}

}  // namespace sparsix::detail
