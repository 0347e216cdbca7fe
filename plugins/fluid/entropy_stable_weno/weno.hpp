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

struct Fraction {
  Real top, bottom;
};

/// Six times the step from a cell's centre to a face. `a` to `d` are four jumps in a row, of which
/// `c` is the face's own; `ab` is 13/3 (b - a)^2, and so on.
HWY_INLINE Fraction step_to_face(Real a, Real b, Real c, Real d, Real ab, Real bc, Real cd) {
  const Real first = 3.0 * b - a;
  const Real middle = c + b;
  const Real third = 3.0 * c - d;
  const Real s0 = ab + square(first);
  const Real s1 = bc + square(middle);
  const Real s2 = cd + square(third);
  // The constant is far below the square of rounding, and its sixth power is still a double.
  const Real least = 1e-12 * (s0 + s1 + s2) + 1e-45;
  const Real e0 = s0 + least;
  const Real e1 = s1 + least;
  const Real e2 = s2 + least;
  // The weights (1, 6, 3) (1 + spread / e), times e0 e1 e2.
  const Real spread = abs(s0 - s2);
  const Real w0 = (e0 + spread) * (e1 * e2);
  const Real w1 = (e1 + spread) * (e0 * e2);
  const Real w2 = (e2 + spread) * (e0 * e1);
  return {w0 * (2.0 * first - b) + 3.0 * (w2 * (third + c) + 2.0 * w1 * (middle + c)),
          w0 + 3.0 * (w2 + 2.0 * w1)};
}

/// Clipped to the sign and size of the face's own jump `c`, which keeps the flux entropy stable.
HWY_INLINE Real weno_jump(Real a, Real b, Real c, Real d, Real e) {
  const auto bend = [](Real from, Real to) { return 13.0 / 3 * square(to - from); };
  const Real bc = bend(b, c);
  const Real cd = bend(c, d);
  const Fraction left = step_to_face(a, b, c, d, bend(a, b), bc, cd);
  const Fraction right = step_to_face(e, d, c, b, bend(d, e), cd, bc);
  const Real steps =
      (left.top * right.bottom + right.top * left.bottom) / (left.bottom * right.bottom);
  return minmod(c - 1.0 / 6 * steps, c);
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
