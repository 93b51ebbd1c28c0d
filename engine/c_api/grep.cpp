// The searches for regular expressions. Each has one list of rows, since its expressions are alternatives.

#include "engine/c_api/query.hpp"

using namespace sparsix::c_api;

namespace {

static_assert(sizeof(sparsix_extent) == sizeof(sparsix::Extent));
static_assert(sizeof(sparsix_regex_hit) == sizeof(sparsix::RegexHit) &&
              offsetof(sparsix_regex_hit, end) == offsetof(sparsix::RegexHit, end) &&
              offsetof(sparsix_regex_hit, strand) == offsetof(sparsix::RegexHit, strand));

sparsix::GrepOptions grep_options(const sparsix_grep_options* theirs) {
  const sparsix_grep_options given = read_options(theirs);
  Flags flags(given.flags);
  sparsix::GrepOptions options{.fixed_strings = flags.take(SPARSIX_GREP_FIXED_STRINGS),
                               .ignore_case = flags.take(SPARSIX_GREP_IGNORE_CASE),
                               .smart_case = flags.take(SPARSIX_GREP_SMART_CASE),
                               .whole_words = flags.take(SPARSIX_GREP_WHOLE_WORDS),
                               .whole_lines = flags.take(SPARSIX_GREP_WHOLE_LINES),
                               .invert = flags.take(SPARSIX_GREP_INVERT),
                               .multiline = flags.take(SPARSIX_GREP_MULTILINE),
                               .before = given.before,
                               .after = given.after,
                               .max_count = given.max_count == 0 ? sparsix::no_limit : given.max_count,
                               .with_numbers = !flags.take(SPARSIX_GREP_NO_NUMBERS),
                               .with_matches = !flags.take(SPARSIX_GREP_NO_MATCHES)};
  flags.require_none_left();
  read_common_fields(given, options);
  for (const sparsix_bytes glob : array(given.globs, given.glob_count, "globs"))
    options.globs.emplace_back(view(glob, "globs"));
  if (given.on_explain != nullptr)
    options.on_explain = [given](std::string_view line) {
      given.on_explain(given.context, std::string(line).c_str());
    };
  return options;
}

template <class AnyLine>
sparsix_line line_for_c(const AnyLine& line) {
  return {line.document,
          line.number,
          line.offset,
          {line.text.data(), line.text.size()},
          reinterpret_cast<const sparsix_extent*>(line.matches.data()),
          line.matches.size(),
          line.context ? 1 : 0};
}

}  // namespace

sparsix_status sparsix_grep(const sparsix_index* index, const sparsix_bytes* expressions, size_t size,
                            const sparsix_grep_options* options, sparsix_results** results) {
  return create(results, "results", [&] {
    const sparsix::GrepOptions grep = grep_options(options);
    LinkedLines linked;
    linked.lines = index_of(index).grep(views(expressions, size, grep.limits), grep);
    linked.rows.reserve(linked.lines.size());
    sparsix::Pace pace(grep.limits);
    const auto link = [&] {
      for (const sparsix::Line& line : linked.lines) {
        linked.rows.push_back(line_for_c(line));
        pace.step();
      }
    };
    sparsix::discarding_on_failure(link, linked);
    linked.end_list();
    return linked;
  });
}

sparsix_status sparsix_grep_each(const sparsix_index* index, const sparsix_bytes* expressions, size_t size,
                                 const sparsix_grep_options* options, sparsix_line_callback receive,
                                 void* context) {
  return guarded([&] {
    const sparsix::GrepOptions grep = grep_options(options);
    required(receive, "receive");
    const auto pass_on = [&](const sparsix::LineView& line) {
      const sparsix_line row = line_for_c(line);
      return receive(context, &row) == 0;
    };
    index_of(index).grep_each(views(expressions, size, grep.limits), pass_on, grep);
  });
}

sparsix_status sparsix_grep_documents(const sparsix_index* index, const sparsix_bytes* expressions,
                                      size_t size, const sparsix_grep_options* options,
                                      sparsix_results** results) {
  return create(results, "results", [&] {
    const sparsix::GrepOptions grep = grep_options(options);
    return one_list(index_of(index).grep_documents(views(expressions, size, grep.limits), grep));
  });
}

sparsix_status sparsix_locate_regex(const sparsix_index* index, sparsix_bytes expression,
                                    const sparsix_search_options* options, sparsix_results** results) {
  return create(results, "results", [&] {
    return one_list(index_of(index).locate_regex(view(expression, "expression"), query_options(options)));
  });
}

sparsix_status sparsix_locate_regex_each(const sparsix_index* index, sparsix_bytes expression,
                                         const sparsix_search_options* options,
                                         sparsix_regex_hit_callback receive, void* context) {
  return guarded([&] {
    required(receive, "receive");
    const auto pass_on = [&](const sparsix::RegexHit& hit) {
      return receive(context, reinterpret_cast<const sparsix_regex_hit*>(&hit)) == 0;
    };
    index_of(index).locate_regex_each(view(expression, "expression"), pass_on, query_options(options));
  });
}

sparsix_status sparsix_results_lines(const sparsix_results* results, const sparsix_line** rows,
                                     size_t* size) {
  return rows_of<LinkedLines>(results, 0, rows, size);
}

sparsix_status sparsix_results_regex_hits(const sparsix_results* results, const sparsix_regex_hit** rows,
                                          size_t* size) {
  return rows_of<sparsix::Table<sparsix::RegexHit>>(results, 0, rows, size);
}
