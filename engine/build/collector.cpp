// Cuts a stream of documents into shards. A document's size is not known until it ends, so it is weighed as
// it arrives. When it no longer fits beside those before it, they become a shard, and it starts the next one.
// A document that would not fit even alone is dropped but still measured, so that the error can say how much
// memory it needs.

#include "engine/build/collector.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "format/failure.hpp"

namespace sparsix::detail {
namespace {

/// A document is weighed after every so many bytes, while they are still in the cache.
constexpr std::uint64_t weigh_step = std::uint64_t{1} << 16;
/// A document that is too large is measured no further than this, because a stream may never end.
constexpr std::uint64_t measure_limit = std::uint64_t{1} << 36;

/// Gives the kernel the whole pages in `bytes`, whose content is no longer needed.
void give_back(std::span<char> bytes) {
  static const auto page = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
  const std::size_t lead = -reinterpret_cast<std::uintptr_t>(bytes.data()) % page;
  if (bytes.size() >= lead + page) madvise(&bytes[lead], (bytes.size() - lead) / page * page, MADV_DONTNEED);
}

/// Moves the letters from `start` on to a new buffer, without ever holding many of them twice.
Buffer<char> split_off(Buffer<char>& letters, std::uint64_t start) {
  constexpr std::uint64_t step = std::uint64_t{2} << 20;  // A huge page, which is given back whole.
  Buffer<char> tail;
  for (std::uint64_t at = start; at < letters.size(); at += step) {
    const std::span piece(&letters[at], std::min(step, letters.size() - at));
    tail.append(piece);
    give_back(piece);
  }
  letters.resize(start);
  return tail;
}

}  // namespace

Collector::Collector(const BuildOptions& options, Publication& publication)
    : options_(options),
      publication_(publication),
      plan_(options.memory),
      choice_(options, publication.settings()),
      names_(plan_.name_memory(), options.on_warning) {}

void Collector::follow(const Mixture& mixture) {
  mixture_ = &mixture;
  choice_.follow(mixture);
}

void Collector::begin_document(std::string_view name, InputFormat format) {
  open_.census = choice_.admit(name, format);
  open_name_ = name;
}

void Collector::append(std::string_view letters) {
  while (!letters.empty()) {
    const std::string_view piece = letters.substr(0, weigh_step - open_.unweighed);
    letters.remove_prefix(piece.size());
    documents_.letters.append(piece);
    open_.unweighed += piece.size();
    if (open_.unweighed == weigh_step) weigh();
  }
}

void Collector::end_document() {
  weigh();
  if (open_.too_large) throw plan_.too_large(open_name_, with_open({}), settings(), true);
  const Alphabet alphabet = settings().alphabet;
  if (open_.bytes % letter_bytes(alphabet) != 0) {
    throw UsageError("document '" + format::one_line(open_name_) + "' has " + std::to_string(open_.bytes) +
                     " bytes, which is not a whole number of " + std::string(to_string(alphabet)) +
                     " tokens");
  }
  documents_.end_document(open_name_);
  shape_ = with_open(shape_);
  census_ = census_ + open_.census;
  ++collected_;
  any_letters_ |= open_.bytes > 0;
  open_ = {};
}

void Collector::discard_document() {
  give_back(std::span(documents_.letters).subspan(shape_.text_bytes));
  documents_.letters.resize(shape_.text_bytes);
  open_ = {};
}

void Collector::make_room_for_reader(std::uint64_t bytes) {
  const MemoryPlan tighter = plan_.with_reader(bytes);
  if (plan_.fits({}, settings()) && !tighter.fits({}, settings())) throw tighter.reader_too_large();
  tighten(tighter);
}

void Collector::set_aside(std::uint64_t bytes) {
  tighten(plan_.with_held(bytes));
}

void Collector::tighten(const MemoryPlan& plan) {
  if (shape_.documents > 0 && !plan.fits(with_open(shape_), settings())) write_shard(false);
  plan_ = plan;
}

void Collector::require_letters(std::string_view source) const {
  if (any_letters_) return;
  throw InputError("nothing to index: " + format::one_line(source) +
                   (collected_ == 0 ? " has no documents" : " has only empty documents"));
}

void Collector::flush() {
  if (collected_ != 0) write_shard(true);
}

ShardShape Collector::with_open(ShardShape shape) const {
  shape.text_bytes += open_.bytes;
  shape.name_bytes += open_name_.size();
  shape.documents += 1;
  shape.breaks += open_.census.counts.breaks;
  return shape;
}

std::string Collector::advice_on_names() const {
  const std::uint64_t files = mixture_ != nullptr ? mixture_->record_files() : 0;
  if (options_.input.qualify_names || files < (options_.append || options_.update ? 1 : 2)) return {};
  return "; " + format::option("qualify_names") + " puts the file before the name of each record";
}

/// Takes in the newest letters, and ends the shard before the open document if that no longer fits in it.
void Collector::weigh() {
  Buffer<char>& letters = documents_.letters;
  if (choice_.may_be_dna(open_.census)) {
    const std::string_view held = std::string_view(letters.data(), letters.size()).substr(shape_.text_bytes);
    open_.census.counts += count_bases(held, held.size() - open_.unweighed);
  }
  open_.bytes += std::exchange(open_.unweighed, 0);

  const bool past_size = options_.shard_size != 0 && open_.bytes > 0 && shape_.text_bytes > 0 &&
                         shape_.text_bytes + open_.bytes > options_.shard_size;
  if (!open_.too_large && !past_size && plan_.fits(with_open(shape_), settings())) return;
  open_.too_large = open_.too_large || !plan_.fits(with_open({}), settings());
  if (!open_.too_large) return write_shard(false);
  if (open_.bytes > measure_limit) throw plan_.too_large(open_name_, with_open({}), settings(), false);
  if (letters.size() > shape_.text_bytes) {  // Only the last letter is kept, which counting breaks needs.
    letters[shape_.text_bytes] = letters.back();
    letters.resize(shape_.text_bytes + 1);
  }
}

void Collector::write_shard(bool last) {
  const ShardSettings settled = choice_.settle(census_ + open_.census, last);
  if (shape_.documents == 0) return;
  if (!plan_.fits(shape_, settled)) {
    throw ResourceError("the input turned out to be " + std::string(to_string(settled.alphabet)) +
                        " after more was read than fits the memory budget as such; choose with " +
                        format::option("alphabet"));
  }
  Collection whole = std::exchange(documents_, {});
  documents_.letters = split_off(whole.letters, shape_.text_bytes);
  names_.check(whole, advice_on_names());
  if (last) names_.stop();
  const unsigned wanted = threads_for(options_.threads);
  const unsigned threads = plan_.threads(std::exchange(shape_, {}), settled, wanted, open_.bytes);
  publication_.add_documents(std::move(whole), settled, threads, last);
}

}  // namespace sparsix::detail
