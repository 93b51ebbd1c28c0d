// The order of a build. Each step makes some sections of the file, and frees what no later step needs:
//
//     pack      the documents become one text of symbols         documents, segments, marks
//     sort      the samples, with their common prefixes          text, short_counts, line_counts
//     tree      ST_r, its links, and the short cuts into it      st_*, sa
//     contexts  of each entry of SA_r, and with them level 0     sa_context
//     levels    ρ and c, and CT_r from them                      rho_*, four_russians, ct_nodes
//
// In each step one thread writes, or does other work that cannot be shared, while the rest go ahead. Only
// that side work touches the sink, so the sections come in the same order for any number of threads.

#include "engine/shard/write_shard.hpp"

#include <sparsix/types.hpp>

#include <limits>

#include "engine/bits/invariant.hpp"
#include "engine/block_trie/level_builder.hpp"
#include "engine/block_trie/trie.hpp"
#include "engine/suffix_tree/contexts.hpp"
#include "engine/suffix_tree/gram_filter.hpp"
#include "engine/suffix_tree/jump_table.hpp"
#include "engine/suffix_tree/prefix_table.hpp"
#include "engine/suffix_tree/suffix_links.hpp"
#include "engine/text/documents.hpp"
#include "engine/text/line_counts.hpp"
#include "engine/text/short_counts.hpp"

namespace sparsix {

unsigned default_block_length(Alphabet alphabet) noexcept {
  return letter_bytes(alphabet) == 1 ? 8 : 4;
}

unsigned default_leaf_size(Alphabet alphabet) noexcept {
  return alphabet == Alphabet::dna ? 64 : 32;
}

namespace detail {
namespace {

/// A large array may be rounded up to a huge page of 2 MiB, and about eight are held at once.
constexpr std::uint64_t most_rounding = 16 * mebibyte;
/// The tables and batches, of a size that does not depend on the text, that each thread has.
constexpr std::uint64_t thread_memory = 2 * mebibyte;

SortedSamples sort_and_write_text(const PackedText& text, bool counts_lines, format::SectionSink& sink,
                                  Crew& crew) {
  SortedSamples sorted;
  const auto write = [&] {
    write_text(text, sink);
    write_short_counts(text, sink);
    if (counts_lines) write_line_counts(text, sink);
  };
  crew.alongside(write, [&] { sorted = sort_samples(text, crew); });
  return sorted;
}

/// Writes ST_r with all that belongs to it, and SA_r. It leaves in `lcp` where each rank's inner context
/// starts.
void write_suffix_tree(const PackedText& text, SortedSamples& sorted, unsigned leaf_size,
                       const ShardRecipe& recipe, format::SectionSink& sink, Crew& crew) {
  const unsigned prefix_length = choose_prefix_length(text.coding, text.samples(), leaf_size);
  BuiltTree tree;
  crew.alongside([&] { write_gram_filter(text, sorted, sink); },
                 [&] { tree = build_tree(text, sorted, leaf_size, prefix_length, crew); });
  BuiltLinks links;
  const auto write_nodes = [&] {
    sink.begin_section(Section::st_nodes);
    sink.append(tree.section());
    write_prefix_table(text, sorted, tree.view(), leaf_size, prefix_length, sink);
    if (recipe.jumps && !text.coding.dna) write_jump_table(text, sorted, tree, sink);
    write_table<1>(sink, Section::sa, sorted.order.size(),
                   [&](std::uint64_t rank) { return Row<1>{sorted.order[rank]}; });
  };
  crew.alongside(write_nodes, [&] { links = build_suffix_links(text, sorted, tree, crew); });
  crew.alongside([&] { links.write(sink); },
                 [&] { find_context_depths(tree, prefix_length, sorted.lcp, crew); });
}

/// The contexts and the entries of level 0 both need the text around each sample, in the order of SA_r. So
/// one pass makes both, in the memory of `sorted`.
LevelStore write_contexts_and_levels(PackedText text, SortedSamples sorted, format::SectionSink& sink,
                                     Crew& crew) {
  Buffer<std::uint16_t> contexts = std::move(sorted.branch);
  const auto read = [&contexts, symbols = text.view(), block = text.coding.block, order = sorted.order.data(),
                     depths = sorted.lcp.data()](std::uint64_t first,
                                                 std::span<const std::uint32_t> offsets) {
    read_contexts(symbols, block, offsets, order + first, depths + first, &contexts[first]);
  };
  crew.begin("suffix tree", 0.7, 1);
  LevelEntries entries(std::move(text), std::move(sorted.order), std::move(sorted.lcp), read, crew);
  const auto write_contexts = [&] {
    sink.begin_section(Section::sa_context);
    sink.append(contexts.bytes());
    contexts.release();
  };
  return write_levels(std::move(entries), write_contexts, sink, crew);
}

}  // namespace

format::Metadata write_shard(Collection documents, const ShardSettings& settings, format::SectionSink& sink,
                             unsigned threads, const ProgressCallback& on_progress,
                             const ShardRecipe& recipe) {
  SPARSIX_ASSERT(recipe.version == 1);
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
  crew.begin("packing");
  write_documents(documents, sink);
  PackedText text = pack_text(std::move(documents), coding, sink, crew);

  SortedSamples sorted =
      sort_and_write_text(text, recipe.line_counts && settings.alphabet == Alphabet::bytes, sink, crew);
  write_suffix_tree(text, sorted, settings.leaf_size, recipe, sink, crew);
  const LevelStore levels = write_contexts_and_levels(std::move(text), std::move(sorted), sink, crew);
  write_block_trie(levels.view(), coding, settings.leaf_size, sink);
  return metadata;
}

std::uint64_t shard_build_memory(const ShardShape& shape, const ShardSettings& settings, unsigned threads) {
  const Coding coding(settings.alphabet, settings.ignore_case, settings.block_length);
  const std::uint64_t segments = shape.documents + shape.breaks;
  const std::uint64_t samples = (shape.text_bytes + segments * (coding.block - 1)) / coding.block;
  if (samples + segments > max_samples) return std::numeric_limits<std::uint64_t>::max() / 2;

  // What each step holds. Each part's figure comes from the file that allocates it.
  const unsigned leaf_size = settings.leaf_size;
  const std::uint64_t text = text_memory(coding, samples);
  const std::uint64_t packing = documents_memory(shape.documents, shape.name_bytes) +
                                packing_memory(coding, samples, shape.text_bytes, shape.breaks);
  const std::uint64_t sorting =
      text + sorting_memory(samples, threads) + line_counts_memory(samples * coding.block);
  const std::uint64_t short_cut =
      std::max({gram_filter_memory(coding, samples), coding.dna ? 0 : jump_table_memory(samples),
                prefix_table_memory(coding, choose_prefix_length(coding, samples, leaf_size))});
  const std::uint64_t tree = text + samples * SortedSamples::bytes_per_sample +
                             tree_memory(samples, leaf_size) + link_memory(node_quota(samples, leaf_size)) +
                             short_cut;
  const std::uint64_t contexts = samples * sizeof(std::uint16_t);
  const std::uint64_t levels =
      contexts + level_memory(coding, samples, segments) + block_trie_memory(coding, samples, leaf_size);
  const std::uint64_t arrays = std::max({packing, sorting, tree, levels}) + SegmentList::memory(segments);
  const unsigned with_side_work = threads + 1;
  return arrays + std::min(arrays / 2, most_rounding) + with_side_work * thread_memory;
}

}  // namespace detail
}  // namespace sparsix
