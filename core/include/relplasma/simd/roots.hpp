// Two ways to take roots and reciprocals, for kernels to choose from. Both are in double precision.
// Compiled again for each Highway target.
#if defined(RELPLASMA_SIMD_ROOTS_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_SIMD_ROOTS_HPP
#undef RELPLASMA_SIMD_ROOTS_HPP
#else
#define RELPLASMA_SIMD_ROOTS_HPP
#endif

#include "relplasma/simd/real.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

struct Root {
  Real value, inverse;
};

/// By the processor's divider, correctly rounded.
struct Divider {
  static HWY_INLINE Real divide(Real a, Real b) { return a / b; }
  static HWY_INLINE Root root(Real a) {
    const Real value = sqrt(a);
    return {value, 1.0 / value};
  }
};

#if HWY_TARGET <= HWY_AVX3 && HWY_ARCH_X86
/// By a series from the processor's 14-bit estimate, to about a unit in the last place. A root by
/// the divider can take as long as fifty multiplications. The argument must not be zero.
struct Series {
  static HWY_INLINE Real divide(Real a, Real b) {
    const Real guess(hn::Vec<Tag>{_mm512_maskz_rcp14_pd(0xFF, b.raw.raw)});
    const Real error = mul_add(-b, guess, 1.0);
    const Real better = mul_add(guess, error, guess);
    return a * mul_add(better, error * error, better);
  }
  static HWY_INLINE Root root(Real a) {
    const Real guess(hn::Vec<Tag>{_mm512_maskz_rsqrt14_pd(0xFF, a.raw.raw)});
    const Real rough = a * guess;
    const Real error = mul_add(-rough, guess, 1.0);
    const Real gain = error * mul_add(error, mul_add(error, 5.0 / 16, 3.0 / 8), 0.5);
    return {mul_add(rough, gain, rough), mul_add(guess, gain, guess)};
  }
};
#else
/// Without such an estimate, a root and its inverse at least don't wait for each other.
struct Series : Divider {
  static HWY_INLINE Root root(Real a) {
    const Real value = sqrt(a);
    return {value, value * (1.0 / a)};
  }
};
#endif

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
