// Next letters, of one context as named tuples and of a batch as arrays.

#include "arrays.hpp"
#include "lists.hpp"
#include "patterns.hpp"
#include "watch.hpp"

#include <sparsix/index.hpp>

namespace sparsix::python {

/// How to make the rows of one answer.
struct NextTypes {
  py::object next_letter;
  bool tokens;
};

/// A token is its id or None. Any other letter is bytes, which are empty for no letter.
inline void fill(py::object& list, std::span<const NextLetter> rows, const NextTypes& types, Pace& pace) {
  fill_list(list, rows, pace, [&](const NextLetter& row) {
    const bool none = row.letter == no_letter;
    const auto byte = static_cast<char>(row.letter);
    py::object letter = !types.tokens ? allocated(PyBytes_FromStringAndSize(&byte, none ? 0 : 1))
                        : none        ? py::none()
                                      : to_field(static_cast<std::uint64_t>(row.letter));
    return named_tuple(types.next_letter, std::move(letter), row.count);
  });
}

namespace {

/// The options of one call, and the limits that they point to.
struct NextQuery {
  NextQuery(Keywords keywords, bool takes_threads) : watch(keywords) {
    keywords.take("backoff", options.backoff);
    take_route(keywords, options.route);
    take_limit(keywords, options.limit);
    if (takes_threads) keywords.take("threads", options.threads);
    keywords.require_none_left();
    options.limits = watch.limits();
  }

  Watch watch;
  NextOptions options;
};

py::tuple next(const Index& index, std::string_view context, const py::dict& given, py::object next_letter) {
  NextQuery query(Keywords(given), false);
  NextLetters found = unlocked([&] { return index.next(context, query.options); });
  const NextTypes types{std::move(next_letter), letter_bytes(index.alphabet()) > 1};
  return py::make_tuple(found.context.length, found.context.total,
                        to_list(std::move(found.letters), types, query.watch.pace()));
}

auto next_batch(const Index& index, const PatternSource& source, const py::dict& given) {
  NextQuery query(Keywords(given), true);
  const Patterns contexts(source, query.watch.pace());
  return unlocked(
      [&] { return to_arrays(index.next_batch(contexts.views(), query.options), query.watch.pace()); });
}

}  // namespace

void bind_next(py::module_& module) {
  auto type = py::reinterpret_borrow<py::class_<Index>>(module.attr("Index"));
  type.def("next", next);
  type.def("next_batch", next_batch);
}

}  // namespace sparsix::python
