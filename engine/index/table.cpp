#include <sparsix/table.hpp>

#include "engine/search/meter.hpp"

namespace sparsix {

void Pace::check() {
  unchecked_ = 0;
  detail::check_limits(limits_, &next_heartbeat_);
}

void Pace::require_room(std::uint64_t rows) const {
  detail::check_rows(limits_, rows);
}

}  // namespace sparsix
