#include "engine/shard/write_shard.hpp"

#include <sparsix/build.hpp>

#include <limits>

#include "engine/block_trie/level_builder.hpp"
#include "engine/block_trie/trie.hpp"
#include "engine/suffix_tree/contexts.hpp"
#include "engine/suffix_tree/prefix_table.hpp"
#include "engine/suffix_tree/suffix_links.hpp"
#include "engine/text/documents.hpp"
#include "engine/text/short_counts.hpp"

namespace sparsix {

unsigned default_block_length(Alphabet alphabet) noexcept {
  return letter_bytes(alphabet) == 1 ? 8 : 4;
}

unsigned default_leaf_size(Alphabet /*alphabet*/) noexcept {
  return 64;
}

namespace detail {
namespace {

/// Writes SA_r and ST_r with all that belongs to them, and returns SA_r.
Buffer<std::uint32_t> write_suffix_tree(const PackedText& text, unsigned leaf_size, format::SectionSink& sink,
                                        Crew& crew) {
  SortedSamples sorted = sort_samples(text, crew);
  const unsigned prefix_length = choose_prefix_length(text, leaf_size);
  {
    const BuiltTree tree = build_tree(text, sorted, leaf_size, prefix_length, crew);
    sink.begin_section(Section::st_nodes);
    sink.append(tree.section());
    write_suffix_links(text, sorted, tree, sink, crew);
    write_prefix_table(text, sorted, tree.view(), leaf_size, prefix_length, sink);
    sorted.branch.release();
    find_context_depths(tree, prefix_length, sorted.lcp, crew);
  }
  crew.begin("suffix tree", 0.9, 1);
  write_samples(text, sorted.order, sorted.lcp, sink, crew);
  return std::move(sorted.order);
}

}  // namespace

format::Metadata write_shard(Collection documents, const ShardSettings& settings, format::SectionSink& sink,
                             unsigned threads, const ProgressCallback& on_progress) {
  const Coding coding(settings.alphabet, settings.ignore_case, settings.block_length);
  const format::Metadata metadata{.alphabet = static_cast<std::uint8_t>(settings.alphabet),
                                  .ignore_case = static_cast<std::uint8_t>(settings.ignore_case),
                                  .block_length = settings.block_length,
                                  .leaf_size = settings.leaf_size,
                                  .documents = documents.size(),
                                  .letters = coding.letters_in(documents.letters.size())};
  sink.begin_section(Section::metadata);
  sink.append(format::encode_metadata(metadata));

  Crew crew(threads, on_progress, metadata.letters);
  crew.begin("packing", 0, 0.8);
  write_documents(documents, sink);
  PackedText text = pack_text(documents, coding, sink, crew);
  documents = {};
  crew.begin("packing", 0.8, 1);
  write_short_counts(text, sink, crew);

  Buffer<std::uint32_t> order = write_suffix_tree(text, settings.leaf_size, sink, crew);
  LevelStore levels = build_levels(std::move(text), std::move(order), crew);
  levels.finish(sink);
  write_block_trie(levels.view(), coding, settings.leaf_size, sink);
  return metadata;
}

std::uint64_t shard_build_memory(const ShardShape& shape, const ShardSettings& settings, unsigned threads) {
  const Coding coding(settings.alphabet, settings.ignore_case, settings.block_length);
  const std::uint64_t segments = shape.documents + shape.breaks;
  const std::uint64_t samples = (shape.text_bytes + segments * (coding.block - 1)) / coding.block;
  if (samples + segments > max_samples) return std::numeric_limits<std::uint64_t>::max() / 2;

  const std::uint64_t symbols = samples * coding.block;
  const std::uint64_t text = symbols * coding.symbol_bits / 8 + samples / 8;
  const std::uint64_t marks = coding.fold_case ? symbols / 8 * 3 : 0;
  const std::uint64_t packing =
      shape.text_bytes + shape.name_bytes + shape.documents * 24 + shape.breaks * 16 + text + marks;
  const std::uint64_t sorting = text + sorting_memory(samples, threads);
  // A node's record, and what finding its link takes. The prefix table is smaller, and comes after.
  const std::uint64_t tree = text + 10 * samples + node_quota(samples, settings.leaf_size) * 88;
  const std::uint64_t trie_nodes =
      std::min(2 * samples, symbols / (std::uint64_t{settings.leaf_size} * settings.leaf_size));
  const std::uint64_t levels = level_memory(coding, samples, segments) + trie_nodes * (40 + coding.block);
  const std::uint64_t segment_list = segments * (sizeof(Segment) + 32);
  constexpr std::uint64_t huge_page = 2 << 20;  // By which each large array may be rounded up.
  return std::max({packing, sorting, tree, levels}) + segment_list + (8 + threads) * huge_page;
}

}  // namespace detail
}  // namespace sparsix
