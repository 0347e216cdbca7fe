// For a kernel that skips the faces that the solver will not read. Compiled again for each Highway
// target.
#if defined(RELPLASMA_SIMD_WANTED_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_SIMD_WANTED_HPP
#undef RELPLASMA_SIMD_WANTED_HPP
#else
#define RELPLASMA_SIMD_WANTED_HPP
#endif

#include "relplasma/simd/real.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

/// Whether a vector of faces has one that is wanted. Without data, `wanted` stands for all.
HWY_INLINE bool any_wanted(const ConstView& wanted, int axis, const Index& at) {
  return wanted.data == nullptr || any(cells_at(wanted, at)[axis] > 0.0);
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
