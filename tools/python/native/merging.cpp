// What sparsix.dask needs to answer a query from the answers of the shards, within the query's limits.

#include "arrays.hpp"
#include "watch.hpp"

#include <sparsix/merge.hpp>

namespace sparsix::python {
namespace {

/// Copies a contiguous NumPy array, which need not be aligned once it has crossed the network.
template <class Row>
void read_array(const py::buffer& array, std::vector<Row>& rows, Pace& pace) {
  const py::buffer_info buffer = array.request();
  const auto* next = static_cast<const std::byte*>(buffer.ptr);
  const std::size_t size = static_cast<std::size_t>(buffer.size * buffer.itemsize) / sizeof(Row);
  rows.clear();
  rows.reserve(size);
  for (; rows.size() < size; next += sizeof(Row)) {
    std::memcpy(&rows.emplace_back(), next, sizeof(Row));
    pace.step();
  }
}

template <class Row>
void read_batch(py::handle batch, Table<Row>& table, Pace& pace) {
  read_array(batch.attr("offsets"), table.offsets, pace);
  read_array(batch.attr("rows"), table.rows, pace);
}

void read_batch(py::handle batch, MatchTable& table, Pace& pace) {
  read_batch(batch, table.spans, pace);
  read_batch(batch.attr("places"), table.places, pace);
}

void read_batch(py::handle batch, NextTable& table, Pace& pace) {
  read_batch(batch, table.letters, pace);
  read_array(batch.attr("contexts"), table.contexts, pace);
}

/// Holds the limits of a call that Python carries out, and counts the rows that it has merged.
class Merger {
 public:
  Merger(Keywords keywords, bool of_matches)
      : watch_(keywords), limit_(of_matches ? MatchOptions().limit : no_limit) {
    take_limit(keywords, limit_);
  }

  void check() { watch_.pace().check(); }

  /// Counts rows towards `max_hits`.
  void hold(std::uint64_t rows) { watch_.pace().require_room(rows_ += rows); }

  /// `shards` pairs each shard's first document with its Batch.
  template <class Answer>
  auto merged(const py::list& shards) {
    std::vector<Part<Answer>> parts;
    for (const py::handle shard : shards) {
      const auto [first_document, batch] = shard.cast<std::pair<std::uint64_t, py::object>>();
      read_batch(batch, parts.emplace_back(Part<Answer>{first_document}).answer, watch_.pace());
    }
    return unlocked([&] {
      Answer answer = merge_parts(parts);
      hold(rows_in(answer));
      return to_arrays(std::move(answer), watch_.pace());
    });
  }

 private:
  template <class Answer>
  Answer merge_parts(const std::vector<Part<Answer>>& parts) {
    return merge(parts, limit_, watch_.limits());
  }
  Table<Mem> merge_parts(const std::vector<Part<Table<Mem>>>& parts) { return merge(parts, watch_.limits()); }

  template <class Row>
  static std::uint64_t rows_in(const Table<Row>& table) {
    return table.rows.size();
  }
  static std::uint64_t rows_in(const NextTable& table) { return rows_in(table.letters); }
  static std::uint64_t rows_in(const MatchTable& table) {
    return rows_in(table.spans) + rows_in(table.places);
  }

  Watch watch_;
  std::uint64_t limit_;
  std::uint64_t rows_ = 0;
};

}  // namespace

void bind_merging(py::module_& module) {
  py::class_<Merger>(module, "Merger")
      .def(py::init([](const py::dict& given, bool of_matches) {
        return std::make_unique<Merger>(Keywords(given), of_matches);
      }))
      .def("check", &Merger::check)
      .def("hold", &Merger::hold)
      .def("mems", &Merger::merged<Table<Mem>>)
      .def("hits", &Merger::merged<Table<Hit>>)
      .def("alignments", &Merger::merged<Table<Alignment>>)
      .def("documents", &Merger::merged<Table<DocumentCount>>)
      .def("next", &Merger::merged<NextTable>)
      .def("matches", &Merger::merged<MatchTable>);
}

}  // namespace sparsix::python
