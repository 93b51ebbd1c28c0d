// The letters that follow one context, as named tuples.

#include "lists.hpp"
#include "query.hpp"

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

py::tuple next(const Index& index, std::string_view context, const py::dict& given, py::object next_letter) {
  Query<NextOptions> query(Keywords(given), takes_limit);
  NextLetters found = unlocked([&] { return index.next(context, query.options); });
  const NextTypes types{std::move(next_letter), letter_bytes(index.alphabet()) > 1};
  return py::make_tuple(found.context.length, found.context.total,
                        to_list(std::move(found.letters), types, query.watch.pace()));
}

}  // namespace

void bind_next(py::module_& module) {
  auto type = py::reinterpret_borrow<py::class_<Index>>(module.attr("Index"));
  type.def("next", next);
}

}  // namespace sparsix::python
