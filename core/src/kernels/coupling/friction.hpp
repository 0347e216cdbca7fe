// Resistive friction. The paper's force, with Phi weighted by r^2, reduces to
//   R = -mu [(U_i - U_e) + (Gamma_rel - 1) lambda Phi],    mu = -eta r_i r_e rho_i rho_e,
// in four-vectors, with lambda = (r_i + r_e) / (r_i - r_e); that is free of the cancellation in
// J - rho_0 Phi. With Phi = (U_i + U_e) / (1 + Gamma_rel) instead, the electrons get exactly
// (1 + lambda) / 2 of the heat, at any drift. The paper's Phi gives the lighter species less as the
// drift grows, and at last cools it however cold it is, so that the equations have no solution.
// Compiled again for each Highway target.
#if defined(RELPLASMA_KERNELS_FRICTION_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_KERNELS_FRICTION_HPP
#undef RELPLASMA_KERNELS_FRICTION_HPP
#else
#define RELPLASMA_KERNELS_FRICTION_HPP
#endif

#include "kernels/coupling/coupled_system.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

template <class T>
struct ImpliedFriction {
  Drag<T> drag;
  Both<T> heat;  ///< what it gives each species, in that species' frame
};

/// The friction that a motion implies over the time c.tau, if its drag is `resting` at rest.
/// `never_cools` limits the paper's second term to where the lighter species' heat is zero.
template <bool never_cools, class T>
HWY_INLINE ImpliedFriction<T> implied_friction(const Coupling& c, const Both<Real>& mass,
                                               Real resting, const Motion<T>& m) {
  const Both<T>& lorentz = m.lorentz;
  const Both<T>& inverse_lorentz = m.inverse_lorentz;
  const T product = lorentz[0] * lorentz[1];
  const T sum = lorentz[0] + lorentz[1];
  const T lorentz_jump = product * product * dot(m.slip, m.v[0] + m.v[1]) * (Real(1.0) / sum);
  const Triple<T> u_jump = lorentz[0] * m.slip + lorentz_jump * m.v[1];
  const T relative = Real(0.5) * (dot(u_jump, u_jump) - lorentz_jump * lorentz_jump);

  const T mu = resting * inverse_lorentz[0] * inverse_lorentz[1];
  if (c.shares_heat) {
    const T bend = relative * (Real(c.imbalance) / (Real(2.0) + relative));
    return {{Real(0.5) * mu * (sum + bend * lorentz_jump), mu * (lorentz_jump + bend * sum)},
            {Real(1 - c.imbalance) * mu * relative, Real(1 + c.imbalance) * mu * relative}};
  }
  const Both<Real> weight{c.weight[0] * mass[0], c.weight[1] * mass[1]};
  T norm = weight[0] * inverse_lorentz[0] + weight[1] * inverse_lorentz[1];
  // -norm U . Phi, for each species' U.
  const Both<T> along{norm + relative * weight[1] * inverse_lorentz[1],
                      norm + relative * weight[0] * inverse_lorentz[0]};
  if constexpr (never_cools) {
    const int lighter = c.weight[0] < c.weight[1] ? 1 : 0;
    norm = norm + positive_part(Real(std::abs(c.imbalance)) * along[lighter] - norm);
  }
  const T bend = relative * (Real(c.imbalance) / norm);
  return {{Real(0.5) * mu * (sum + bend * (weight[0] - weight[1])),
           mu * (lorentz_jump + bend * (weight[0] + weight[1]))},
          {mu * (relative - bend * along[0]), mu * (relative + bend * along[1])}};
}

/// tau R on the ions.
template <class T>
HWY_INLINE Triple<T> drag_force(const Drag<T>& drag, const Motion<T>& m) {
  return (Real(-1.0) * drag.mean) * m.slip - (Real(0.5) * drag.skew) * (m.v[0] + m.v[1]);
}

/// What the friction adds to each species' energy_residual().
template <class T>
HWY_INLINE Both<T> cooling(const Drag<T>& drag, const Motion<T>& m) {
  const Triple<T> force = drag_force(drag, m);
  return {drag.skew + dot(m.v[0], force), Real(-1.0) * (drag.skew + dot(m.v[1], force))};
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
