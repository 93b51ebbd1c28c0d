// The searches of an Index for regular expressions. Shard after shard, Leads says where to look, the threads'
// RowFinders look there, and the calling thread receives what they find, in order.

#include "engine/bits/crew.hpp"
#include "engine/index/in_order.hpp"
#include "engine/index/line_sender.hpp"
#include "engine/index/name_filter.hpp"
#include "engine/index/state.hpp"
#include "engine/search/long_vectors.hpp"
#include "engine/search/regex/aside.hpp"
#include "engine/search/regex/tokens.hpp"
#include "format/option_name.hpp"

namespace sparsix {
namespace detail {
namespace {

/// One search for an expression, with the memory that its threads keep from shard to shard.
class RegexCall {
 public:
  using Receive = FunctionRef<bool(const FoundRows::Row&, std::span<const Extent> matches)>;

  /// `mapping` owns the shards. The other arguments must outlive the object.
  RegexCall(const ShardSet& shards, std::shared_ptr<const void> mapping, const RegexQuery& query,
            Watch& watch)
      : shards_(shards),
        query_(query),
        watch_(watch),
        names_(query.options.globs),
        workers_(threads_for(query.options.threads)) {
    if (can_interrupt(query.options.limits)) mapping_ = std::move(mapping);
    for (Worker& worker : workers_) worker.meter = Meter(watch);
    const Need& forward = query.expression.analysis().need;
    if (query.both_strands) both_strands_ = {Need::Kind::any, {forward, reverse_complement(forward)}};
    if (query.options.invert) return;
    need_ = query.both_strands ? &both_strands_ : &forward;
    anchored_ = &query.expression.analysis().anchored;
  }

  /// Returns false if `receive` did.
  bool search(std::size_t shard_number, Receive receive) {
    const Shard& shard = shards_[shard_number];
    const auto most_threads = static_cast<unsigned>(workers_.size());
    const Leads leads(shard, *need_, *anchored_, query_.options.method, most_threads, workers_[0].meter);
    explain(shard_number, leads);
    const auto wanted = [&](std::uint64_t document) {
      return !shard.deleted.holds(document) &&
             (names_.takes_all() || names_.takes(shard.text.documents().name(document)));
    };
    const auto threads = static_cast<unsigned>(
        std::clamp<std::uint64_t>(leads.tasks(), 1, leads.worth_threads() ? most_threads : 1));
    std::vector<std::unique_ptr<RowFinder>> finders(threads);
    const auto work = [&](std::uint64_t task, unsigned thread, FoundRows& found, FunctionRef<void()> flush) {
      Worker& worker = workers_[thread];
      if (!worker.matcher) worker.matcher.emplace(query_.expression, thread == 0, mapping_, worker.meter);
      if (!finders[thread])
        finders[thread] =
            std::make_unique<RowFinder>(query_, shard, leads, wanted, *worker.matcher, worker.meter);
      finders[thread]->find(task, found, flush);
    };
    const auto deliver = [&](FoundRows& found) {
      const Extent* matches = found.matches.data();
      for (const FoundRows::Row& row : found.rows) {
        if (!receive(row, {std::exchange(matches, matches + row.matches), row.matches})) return false;
      }
      found.rows.clear();
      found.matches.recycle();
      return true;
    };
    return InOrder<FoundRows>(leads.tasks(), threads, watch_, work, deliver).run();
  }

 private:
  /// Two cache lines apart, since the CPU fetches lines in pairs.
  struct alignas(2 * line_bytes) Worker {
    Meter meter;
    std::optional<Matcher> matcher;
  };

  void explain(std::size_t shard, const Leads& leads) const {
    const auto& tell = query_.options.on_explain;
    if (!tell) return;
    const std::string prefix = shards_.size() == 1 ? "" : "shard " + std::to_string(shard) + ": ";
    if (query_.options.invert)
      return tell(prefix + "trying every line, since those that do not match are wanted");
    leads.explain([&](const std::string& line) { tell(prefix + line); });
  }

  const ShardSet& shards_;
  const RegexQuery& query_;
  Watch& watch_;
  NameFilter names_;
  std::vector<Worker> workers_;
  std::shared_ptr<const void> mapping_;
  Need both_strands_;
  AnchoredNeed nothing_;
  const Need* need_ = &nothing_.need;
  const AnchoredNeed* anchored_ = &nothing_;
};

void check_grep(Alphabet alphabet, const GrepOptions& options) {
  if (alphabet != Alphabet::bytes) {
    throw UsageError(
        std::string("grep is for an index of bytes, and this one is of ")
            .append(to_string(alphabet))
            .append(letter_bytes(alphabet) == 1 ? ": locate finds a regular expression in sequences" : ""));
  }
  if (options.invert && options.multiline)
    throw UsageError("the lines that do not match cannot be selected with " + format::option("multiline"));
}

void check_regex(Alphabet alphabet, std::string_view expression, const SearchOptions& options) {
  if (letter_bytes(alphabet) != 1) throw UsageError("a regular expression cannot be matched with tokens");
  if (expression.empty()) throw UsageError("the pattern is empty");
  for (const auto& [name, given] : {std::pair("mismatches", options.mismatches != 0),
                                    {"edits", options.edits != 0},
                                    {"hex", options.hex},
                                    {"equate", !options.equate.empty()},
                                    {"pam", !options.pam.empty()},
                                    {"pam5", !options.pam5.empty()},
                                    {"best", options.best}}) {
    if (given) throw UsageError("a regular expression does not go with " + format::option(name));
  }
  if ((options.both_strands || options.iupac) && alphabet != Alphabet::dna)
    throw UsageError(format::option(options.iupac ? "iupac" : "both_strands") + " is for an index of DNA");
}

/// Calls receive(line, meter) for each row of grep(), until it returns false.
void each_line(const ShardSet& shards, std::shared_ptr<const void> mapping, Index::Patterns expressions,
               const GrepOptions& options, FunctionRef<bool(const LineView&, Meter&)> receive) {
  check_grep(shards[0].settings.alphabet, options);
  Watch watch(options.limits);
  Meter meter(watch);
  const Expression expression(expressions, options, shards.coding(), meter);
  const RegexQuery query{expression, options};
  RegexCall call(shards, std::move(mapping), query, watch);
  std::uint64_t wanted = options.max_count == 0 || expressions.empty() ? 0 : options.limit;
  for (std::size_t shard = 0; shard < shards.size() && wanted != 0; ++shard) {
    const auto pass_on = [&](LineView& line) {
      line.document = shards.number_of(shard, line.document);
      return receive(line, meter) && --wanted != 0;
    };
    LineSender sender(shards[shard], options, pass_on, meter);
    const auto send = [&](const FoundRows::Row& row, std::span<const Extent> matches) {
      return sender.send(row, matches);
    };
    if (!call.search(shard, send) || !sender.finish()) return;
  }
}

/// In DNA, U stands for T and perhaps each code for its bases.
Expression compile_for_letters(std::string_view expression, bool iupac, const GrepOptions& settings,
                               const Coding& coding, Meter& meter) {
  const auto compile = [&](std::string_view source) {
    return Expression({&source, 1}, settings, coding, meter);
  };
  if (!coding.dna || expression.size() > max_expression_bytes) return compile(expression);
  try {
    return compile(for_bases(expression, iupac));
  } catch (const UsageError&) {
    compile(expression);  // Its error, if it has one, quotes it as it was written.
    throw;
  }
}

/// Calls receive(hit, meter) for each row of locate_regex(), until it returns false.
void each_regex_hit(const ShardSet& shards, std::shared_ptr<const void> mapping, std::string_view expression,
                    const SearchOptions& options, FunctionRef<bool(const RegexHit&, Meter&)> receive) {
  check_regex(shards[0].settings.alphabet, expression, options);
  const Coding& coding = shards.coding();
  Watch watch(options.limits);
  Meter meter(watch);
  const GrepOptions settings{.ignore_case = options.ignore_case || coding.fold_case,
                             .multiline = true,
                             .with_numbers = false,
                             .threads = options.threads,
                             .limits = options.limits};
  const Expression compiled = compile_for_letters(expression, options.iupac, settings, coding, meter);
  const RegexQuery query{compiled, settings, true, options.both_strands};
  RegexCall call(shards, std::move(mapping), query, watch);
  const Strand forward = coding.dna ? Strand::forward : Strand::none;
  std::uint64_t wanted = options.limit;
  for (std::size_t shard = 0; shard < shards.size() && wanted != 0; ++shard) {
    const auto pass_on = [&](const FoundRows::Row& row, std::span<const Extent>) {
      const std::uint64_t shift = row.segment.offset - row.segment.start;
      meter.spend(1);
      return receive({shards.number_of(shard, row.segment.document), row.place.start + shift,
                      row.place.end + shift, row.reverse ? Strand::reverse : forward},
                     meter) &&
             --wanted != 0;
    };
    if (!call.search(shard, pass_on)) return;
  }
}

/// Adds a row to an answer, where it counts towards `max_hits`.
template <class Row>
Row& hold_row(std::vector<Row>& rows, Row row, Meter& meter) {
  meter.watch().hold(1);
  append_metered(rows, std::move(row), meter);
  return rows.back();
}

}  // namespace
}  // namespace detail

void Index::grep_each(Patterns expressions, const LineCallback& receive, const GrepOptions& options) const {
  const auto pass_on = [&](const LineView& line, detail::Meter&) { return receive(line); };
  detail::as_query(path(), [&] { detail::each_line(state_->shards, state_, expressions, options, pass_on); });
}

std::vector<Line> Index::grep(Patterns expressions, const GrepOptions& options) const {
  using namespace detail;
  std::vector<Line> lines;
  const auto keep = [&](const LineView& view, Meter& meter) {
    Line& line = hold_row(lines, {view.document, view.number, view.offset, {}, {}, view.context}, meter);
    line.text.reserve(view.text.size());
    meter.in_pieces(view.text.size(), Meter::symbols_a_step, [&](std::uint64_t begin, std::uint64_t end) {
      line.text.append(view.text, begin, end - begin);
    });
    extend_metered(line.matches, view.matches, meter);
    return true;
  };
  const auto search = [&] { each_line(state_->shards, state_, expressions, options, keep); };
  as_query(path(), [&] { discarding_on_failure(search, lines); });
  return lines;
}

bool Index::crosses_lines(Patterns expressions, const GrepOptions& options) const {
  detail::Watch watch(options.limits);
  detail::Meter meter(watch);
  return options.multiline &&
         detail::Expression(expressions, options, state_->shards.coding(), meter).crosses_lines();
}

std::vector<DocumentCount> Index::grep_documents(Patterns expressions, const GrepOptions& options) const {
  using namespace detail;
  GrepOptions counting = options;
  counting.before = counting.after = 0;
  counting.with_numbers = counting.with_matches = false;
  counting.limit = no_limit;
  std::vector<DocumentCount> counts;
  const auto count = [&](const LineView& line, Meter& meter) {
    if (counts.empty() || counts.back().document != line.document) {
      if (counts.size() == options.limit) return false;
      hold_row(counts, {line.document, 0}, meter);
    }
    ++counts.back().count;
    return true;
  };
  const auto search = [&] { each_line(state_->shards, state_, expressions, counting, count); };
  as_query(path(), [&] { discarding_on_failure(search, counts); });
  return counts;
}

void Index::locate_regex_each(std::string_view expression, const RegexHitCallback& receive,
                              const SearchOptions& options) const {
  const auto pass_on = [&](const RegexHit& hit, detail::Meter&) { return receive(hit); };
  detail::as_query(path(),
                   [&] { detail::each_regex_hit(state_->shards, state_, expression, options, pass_on); });
}

std::vector<RegexHit> Index::locate_regex(std::string_view expression, const SearchOptions& options) const {
  using namespace detail;
  std::vector<RegexHit> hits;
  const auto keep = [&](const RegexHit& hit, Meter& meter) {
    hold_row(hits, hit, meter);
    return true;
  };
  const auto search = [&] { each_regex_hit(state_->shards, state_, expression, options, keep); };
  as_query(path(), [&] { discarding_on_failure(search, hits); });
  return hits;
}

}  // namespace sparsix
