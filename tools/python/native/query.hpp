#pragma once

// The options of a query, read from its keywords. To add one, give it a line in its read_options() here and
// one in its class in _options.py.

#include "watch.hpp"

#include <sparsix/index.hpp>

#include <string>

namespace sparsix::python {

/// Which of the two options that only some queries have this one takes.
enum Takes : unsigned { takes_neither = 0, takes_limit = 1, takes_threads = 2, takes_both = 3 };

inline void take_route(Keywords& keywords, Route& route) {
  std::string name;
  if (!keywords.take("route", name)) return;
  if (name != "auto" && name != "links") throw UsageError("route must be 'auto' or 'links'");
  route = name == "auto" ? Route::automatic : Route::links;
}

/// What the views of SearchOptions point to.
struct OptionTexts {
  std::string equate, pam, pam5;
};

inline void read_options(Keywords& keywords, SearchOptions& options, OptionTexts& texts) {
  keywords.take("mismatches", options.mismatches);
  keywords.take("iupac", options.iupac);
  keywords.take("ignore_case", options.ignore_case);
  keywords.take("hex", options.hex);
  keywords.take("edits", options.edits);
  keywords.take("best", options.best);
  if (keywords.take("pam", texts.pam)) options.pam = texts.pam;
  if (keywords.take("pam5", texts.pam5)) options.pam5 = texts.pam5;
  if (py::handle groups = keywords.take("equate"); groups && !groups.is_none()) {
    const bool several = py::isinstance<py::list>(groups) || py::isinstance<py::tuple>(groups);
    for (const py::handle group :
         several ? py::tuple(py::reinterpret_borrow<py::object>(groups)) : py::make_tuple(groups))
      texts.equate.append(texts.equate.empty() ? "" : ",").append(argument<std::string>(group, "equate"));
    options.equate = texts.equate;
  }
}

inline void read_options(Keywords& keywords, MatchOptions& options, OptionTexts& /*texts*/) {
  keywords.take("min_length", options.min_length);
}

inline void read_options(Keywords& keywords, MemOptions& options, OptionTexts& /*texts*/) {
  keywords.take("min_length", options.min_length);
}

inline void read_options(Keywords& keywords, NextOptions& options, OptionTexts& /*texts*/) {
  keywords.take("backoff", options.backoff);
}

inline void read_options(Keywords& keywords, RepeatOptions& options, OptionTexts& /*texts*/) {
  keywords.take("keep_first", options.keep_first);
}

/// The options of one call, and the limits that they point to. Those that several kinds of query have are
/// read here.
template <class Options>
struct Query {
  Query(Keywords keywords, Takes takes) : watch(keywords) {
    read_options(keywords, options, texts);
    if constexpr (requires { options.both_strands; }) keywords.take("both_strands", options.both_strands);
    if constexpr (requires { options.route; }) take_route(keywords, options.route);
    if constexpr (requires { options.limit; }) {
      if ((takes & takes_limit) != 0) take_limit(keywords, options.limit);
    }
    if ((takes & takes_threads) != 0) keywords.take("threads", options.threads);
    if constexpr (requires { options.on_progress; }) {
      if (const py::handle watcher = keywords.take("on_progress"); watcher && !watcher.is_none())
        options.on_progress = watch_progress(watcher);
    }
    keywords.require_none_left();
    options.limits = watch.limits();
  }

  Watch watch;
  OptionTexts texts;
  Options options;
};

}  // namespace sparsix::python
