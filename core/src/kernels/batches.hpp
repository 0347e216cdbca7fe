// An iteration is a long chain of dependent operations, of which a processor overlaps barely two.
// Taking each short phase over a batch of vectors lets it overlap several.
// Compiled again for each Highway target.
#if defined(RELPLASMA_KERNELS_BATCHES_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_KERNELS_BATCHES_HPP
#undef RELPLASMA_KERNELS_BATCHES_HPP
#else
#define RELPLASMA_KERNELS_BATCHES_HPP
#endif

#include <span>

#include "relplasma/simd/real.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

/// Calls `solve(span<Work>)` until every vector of `cells` has been in a batch. It sets each Work's
/// `at`, its first cell, and `inside`, the lanes that are cells.
template <class Work, int size, class Solve>
HWY_INLINE void for_each_batch(const Index cells, const Solve& solve) {
  std::array<Work, size> works;
  Index next{0, 0, 0};
  while (next[2] < cells[2]) {
    std::size_t count = 0;
    for (; count < size && next[2] < cells[2]; ++count) {
      works[count].at = next;
      works[count].inside = first_lanes(cells[0] - next[0]);
      next[0] += lanes;
      if (next[0] < cells[0]) continue;
      next = next[1] + 1 < cells[1] ? Index{0, next[1] + 1, next[2]} : Index{0, 0, next[2] + 1};
    }
    solve(std::span(works.data(), count));
  }
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
