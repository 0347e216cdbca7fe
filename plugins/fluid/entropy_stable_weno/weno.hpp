// The jump between two WENO-Z reconstructions at a face, from the five jumps around it.
// Compiled again for each Highway target.
#if defined(RELPLASMA_ENTROPY_STABLE_WENO_WENO_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_ENTROPY_STABLE_WENO_WENO_HPP
#undef RELPLASMA_ENTROPY_STABLE_WENO_WENO_HPP
#else
#define RELPLASMA_ENTROPY_STABLE_WENO_WENO_HPP
#endif

#include "relplasma/simd/traces.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

/// One side's weights of its three stencils, from the farthest to the one across the face.
struct Weights {
  Real far, across, sum;
};

/// (1, 6, 3) (1 + |far - across| / roughness), times all three roughnesses, so that nothing is
/// divided. `across` is returned without its 3.
HWY_INLINE Weights weigh(Real far, Real middle, Real across) {
  const Real spread = abs(far - across);
  const Real but_far = middle * across;
  const Real all = far * but_far;
  const Real w0 = mul_add(spread, but_far, all);
  const Real w1 = mul_add(spread, far * across, all);
  const Real w2 = mul_add(spread, far * middle, all);
  return {w0, w2, mul_add(6.0, w1, mul_add(3.0, w2, w0))};
}

/// Clipped to the sign and size of the face's own jump `c`.
HWY_INLINE Real weno_jump(Real a, Real b, Real c, Real d, Real e) {
  // Far below the square of rounding, and its sixth power is still a double.
  constexpr double least = 1e-45;
  // The smoothness indicators of Jiang and Shu, multiplied out, over 4/3.
  const Real c2 = mul_add(c, c, least);
  const Real steep_c2 = 2.5 * c2;
  const auto far = [&](Real outer, Real inner) {
    return mul_add(2.5 * inner, inner, mul_add(outer, mul_add(-2.75, inner, outer), least));
  };
  const auto middle = [&](Real inner) { return mul_add(inner, mul_add(-1.25, c, inner), c2); };
  const auto across = [&](Real other) {
    return mul_add(other, mul_add(-2.75, c, other), steep_c2);
  };
  const Weights left = weigh(far(a, b), middle(b), across(d));
  const Weights right = weigh(far(e, d), middle(d), across(b));

  // The middle stencils alone would leave -bend / 6; the others differ from them by their bends.
  const Real bend = mul_add(-2.0, c, b + d);
  const Real across_bend = 1.5 * bend;
  const auto shift = [&](const Weights& w, Real outer, Real inner) {
    return mul_add(w.far, mul_add(-2.0, inner, outer + c), w.across * across_bend);
  };
  const Real both =
      mul_add(shift(left, a, b), right.sum, shift(right, e, d) * left.sum) / (left.sum * right.sum);
  return minmod(1.0 / 3 * mul_add(-0.5, bend, both), c);
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
