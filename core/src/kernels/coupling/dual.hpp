// Numbers that carry their derivatives, so that a residual written once also gives its Jacobian.
// Compiled again for each Highway target.
#if defined(RELPLASMA_KERNELS_DUAL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_KERNELS_DUAL_HPP
#undef RELPLASMA_KERNELS_DUAL_HPP
#else
#define RELPLASMA_KERNELS_DUAL_HPP
#endif

#include <array>

#include "relplasma/simd/real.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

struct Dual {
  static constexpr int unknowns = 4;
  Real value;
  std::array<Real, unknowns> slope;
};

/// The dual with `value` whose slopes are `factor` times those of `a`.
HWY_INLINE Dual chain(Real value, Real factor, const Dual& a) {
  return {value,
          {factor * a.slope[0], factor * a.slope[1], factor * a.slope[2], factor * a.slope[3]}};
}

HWY_INLINE Dual operator+(const Dual& a, const Dual& b) {
  return {a.value + b.value,
          {a.slope[0] + b.slope[0], a.slope[1] + b.slope[1], a.slope[2] + b.slope[2],
           a.slope[3] + b.slope[3]}};
}
HWY_INLINE Dual operator-(const Dual& a, const Dual& b) {
  return {a.value - b.value,
          {a.slope[0] - b.slope[0], a.slope[1] - b.slope[1], a.slope[2] - b.slope[2],
           a.slope[3] - b.slope[3]}};
}
HWY_INLINE Dual operator*(const Dual& a, const Dual& b) {
  return chain(a.value * b.value, b.value, a) + chain(0.0, a.value, b);
}
HWY_INLINE Dual operator+(const Dual& a, Real b) { return {a.value + b, a.slope}; }
HWY_INLINE Dual operator+(Real a, const Dual& b) { return b + a; }
HWY_INLINE Dual operator-(const Dual& a, Real b) { return {a.value - b, a.slope}; }
HWY_INLINE Dual operator-(Real a, const Dual& b) { return chain(a - b.value, -1.0, b); }
HWY_INLINE Dual operator*(Real a, const Dual& b) { return chain(a * b.value, a, b); }
HWY_INLINE Dual operator*(const Dual& a, Real b) { return b * a; }
HWY_INLINE Dual operator/(Real a, const Dual& b) {
  const Real inverse = 1.0 / b.value;
  return chain(a * inverse, -a * inverse * inverse, b);
}
HWY_INLINE Real value_of(Real a) { return a; }
HWY_INLINE Real value_of(const Dual& a) { return a.value; }
HWY_INLINE Real positive_part(Real a) { return max(a, 0.0); }
HWY_INLINE Dual positive_part(const Dual& a) {
  return chain(max(a.value, 0.0), select(a.value > 0.0, 1.0, 0.0), a);
}
HWY_INLINE Dual sqrt(const Dual& a) {
  const Real root = sqrt(a.value);
  return chain(root, 0.5 / root, a);
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
