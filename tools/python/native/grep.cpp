// Index.grep() and its kin. To add an option, give it a line here and one in GrepOptions of _options.py.

#include "lists.hpp"
#include "patterns.hpp"
#include "watch.hpp"

#include <sparsix/index.hpp>

namespace sparsix::python {
namespace {

/// The arguments of one call, and the limits that they point to.
struct GrepQuery {
  GrepQuery(const PatternSource& source, Keywords keywords)
      : watch(keywords), expressions(source, watch.pace()) {
    keywords.take("fixed_strings", options.fixed_strings);
    keywords.take("ignore_case", options.ignore_case);
    keywords.take("smart_case", options.smart_case);
    keywords.take("whole_words", options.whole_words);
    keywords.take("whole_lines", options.whole_lines);
    keywords.take("invert", options.invert);
    keywords.take("multiline", options.multiline);
    keywords.take("before", options.before);
    keywords.take("after", options.after);
    keywords.take("max_count", options.max_count);
    keywords.take("threads", options.threads);
    take_limit(keywords, options.limit);
    if (const py::handle globs = keywords.take("globs")) {
      for (const py::handle glob : py::reinterpret_borrow<py::list>(globs))
        options.globs.push_back(glob.cast<std::string>());
    }
    if (const py::handle tell = keywords.take("on_explain"); tell && !tell.is_none())
      options.on_explain = [tell](std::string_view line) { locked([&] { call(tell, to_message(line)); }); };
    keywords.require_none_left();
    options.limits = watch.limits();
  }

  Watch watch;
  Patterns expressions;
  GrepOptions options;
};

py::object grep(const Index& index, const PatternSource& source, const py::dict& given,
                const py::object& type) {
  GrepQuery query(source, Keywords(given));
  return to_list(unlocked([&] { return index.grep(query.expressions.views(), query.options); }), type,
                 query.watch.pace());
}

py::object grep_documents(const Index& index, const PatternSource& source, const py::dict& given,
                          const py::object& type) {
  GrepQuery query(source, Keywords(given));
  return to_list(unlocked([&] { return index.grep_documents(query.expressions.views(), query.options); }),
                 type, query.watch.pace());
}

void grep_each(const Index& index, const PatternSource& source, py::handle receive, const py::dict& given,
               const py::object& type) {
  GrepQuery query(source, Keywords(given));
  Pace& pace = query.watch.pace();
  const auto pass_on = [&](const LineView& line) {
    const bool more = locked([&] { return call(receive, to_line(line, type, pace)).cast<bool>(); });
    if (more) pace.check();  // It may have taken any time.
    return more;
  };
  unlocked([&] { index.grep_each(query.expressions.views(), pass_on, query.options); });
}

}  // namespace

void bind_grep(py::module_& module) {
  auto type = py::reinterpret_borrow<py::class_<Index>>(module.attr("Index"));
  type.def("grep", grep);
  type.def("grep_documents", grep_documents);
  type.def("grep_each", grep_each);
}

}  // namespace sparsix::python
