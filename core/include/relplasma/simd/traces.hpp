// Limited reconstruction between two cells, on vectors. Compiled again for each Highway target.
#if defined(RELPLASMA_SIMD_TRACES_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_SIMD_TRACES_HPP
#undef RELPLASMA_SIMD_TRACES_HPP
#else
#define RELPLASMA_SIMD_TRACES_HPP
#endif

#include "relplasma/limiter.hpp"
#include "relplasma/simd/real.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

HWY_INLINE Real minmod(Real a, Real b) { return clamp(a, min(b, 0.0), max(b, 0.0)); }

/// A cell's slope, from the jump `inner` across the face in question and `outer` across its other.
template <Limiter limiter>
HWY_INLINE Real slope(Real outer, Real inner) {
  if constexpr (limiter == Limiter::none) return 0.0;
  const Real least = minmod(outer, inner);
  if constexpr (limiter == Limiter::minmod) return least;
  return minmod(least + least, 0.5 * (outer + inner));
}

/// Of the two values that meet at a face or a vertex: right + left and right - left.
struct Traces {
  Real sum;
  Real jump;
};

/// From four cells in a line: `above` is the third, and `step` leads from each to the next.
template <Limiter limiter>
HWY_INLINE Traces traces(const double* above, std::ptrdiff_t step) {
  const Real a = hn::LoadU(Tag{}, above - 2 * step);
  const Real b = hn::LoadU(Tag{}, above - step);
  const Real c = hn::LoadU(Tag{}, above);
  const Real d = hn::LoadU(Tag{}, above + step);
  // Halving first is exact, and moves the differences from the adders, which the limiter keeps
  // busy, to the multipliers.
  const Real half_b = 0.5 * b;
  const Real half_c = 0.5 * c;
  const Real half_jump = half_c - half_b;
  const Real left = slope<limiter>(mul_add(-0.5, a, half_b), half_jump);
  const Real right = slope<limiter>(mul_add(0.5, d, -half_c), half_jump);
  return {mul_add(2.0, half_b, c) + (left - right), mul_add(2.0, half_jump, -(left + right))};
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
