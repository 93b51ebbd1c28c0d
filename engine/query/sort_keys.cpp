#include "engine/query/sort_keys.hpp"

#include <boost/sort/pdqsort/pdqsort.hpp>

namespace sparsix::detail {

void sort_keys(std::span<HitKey> keys, Buffer<HitKey>& /*scratch*/) {
  boost::sort::pdqsort_branchless(keys.begin(), keys.end());
}

}  // namespace sparsix::detail
