// The electromagnetic field's share of the total energy and momentum.
// Compiled again for each Highway target.
#if defined(RELPLASMA_KERNELS_FIELD_SHARE_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_KERNELS_FIELD_SHARE_HPP
#undef RELPLASMA_KERNELS_FIELD_SHARE_HPP
#else
#define RELPLASMA_KERNELS_FIELD_SHARE_HPP
#endif

#include "kernels/fluid.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

struct FourVector {
  Real energy;
  Real3 momentum;
};

struct Fields {
  Real3 b, e;
};

template <class T>
HWY_INLINE Fields fields_of(const Cells<T>& state) {
  return {state.vector(slot::b), state.vector(slot::e)};
}

/// kappa times the change of the field's energy and momentum as `q` changes by `k`.
HWY_INLINE FourVector share_change(const Fields& q, const Fields& k) {
  return {dot(q.b, k.b) + dot(q.e, k.e), cross(q.e, k.b) + cross(k.e, q.b)};
}

/// What the fluids and the field of a conserved state hold together.
template <class T>
HWY_INLINE FourVector held_totals(const Cells<T>& state, double kappa) {
  const auto [b, e] = fields_of(state);
  return {
      (state[slot::ion + 4] + state[slot::electron + 4]) + 0.5 / kappa * (dot(b, b) + dot(e, e)),
      (state.vector(slot::ion + 1) + state.vector(slot::electron + 1)) +
          Real(1 / kappa) * cross(e, b)};
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
