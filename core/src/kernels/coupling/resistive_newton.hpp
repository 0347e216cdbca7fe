// The implicit stage with the totals and with friction of any strength. The inertias take a Newton
// step at a fixed drag, and the drag then follows their motion. What that leaves out is slight, but
// makes the convergence linear; so a lane ends by its residuals, and not by its step.
// Compiled again for each Highway target.
#if defined(RELPLASMA_KERNELS_RESISTIVE_NEWTON_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_KERNELS_RESISTIVE_NEWTON_HPP
#undef RELPLASMA_KERNELS_RESISTIVE_NEWTON_HPP
#else
#define RELPLASMA_KERNELS_RESISTIVE_NEWTON_HPP
#endif

#include "kernels/coupling/newton.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using ResistiveWork = Work<BalancedSystem, Drag<Real>>;

/// The drag between fluids that move as one, with the momentum that they start from.
HWY_INLINE Drag<Real> guess_drag(const BalancedSystem& system, const Both<Real>& w) {
  const Real3 momentum = system.momentum(0) + system.momentum(1);
  const Real inverse_lorentz2 = 1.0 - dot(momentum, momentum) / square(w[0] + w[1]);
  return {system.friction * sqrt(max(inverse_lorentz2, 0.0)), 0.0};
}

/// How the drag must change, if it lacks `lag` now and the inertias lose `step`. The skew acts on
/// the slip that sets it, and would run away in a fast plasma if it lagged too.
HWY_INLINE Drag<Real> drag_change(const ResistiveWork& work, const Drag<Real>& lag,
                                  const Both<Real>& step) {
  const BalancedSystem& system = work.system;
  const Motion<Real>& m = work.motion;
  const Drag<Real> implied{work.drag.mean + lag.mean, work.drag.skew + lag.skew};
  const Real3 v = Real(0.5) * (m.v[0] + m.v[1]);
  const Real lorentz2 = m.lorentz[0] * m.lorentz[1];

  // The mean goes as 1 / Gamma, and the skew as Gamma.
  const Real3 pull = apply(m.inverse_determinant, v);
  Real speeding = 0.0;
  for (const int s : {0, 1}) {
    const CoupledSystem::Part& partner = system.part[1 - s];
    const Real along = work.w[1 - s] + partner.plasma - partner.cross + 2.0 * work.drag.mean;
    speeding += step[s] * dot(v, apply(Gyration<Real>{along, partner.gyro, along}, pull));
  }
  const Real growth = 0.5 * lorentz2 * speeding;  // of ln Gamma
  const Real mean = lag.mean - growth * implied.mean;

  // A force between the fluids adds its product with this to v . slip.
  const Real charge = system.part[0].a + system.part[1].a;
  const Real inertia = (work.w[0] + work.w[1]) + system.net_push * charge;
  const Real3 mobility = apply(transposed(Gyration<Real>{inertia, system.b() * charge, inertia}),
                               apply(transposed(m.inverse_determinant), v));
  const Real feedback = lorentz2 * implied.mean;
  return {mean, (lag.skew + growth * implied.skew - feedback * mean * dot(mobility, m.slip)) /
                    (1.0 + feedback * dot(mobility, v))};
}

/// Ends the lanes that are solved, and improves the others. Every lane takes the first step, so
/// that its last evaluation rounds alike whatever its neighbours do.
HWY_INLINE void improve(ResistiveWork& work, const Coupling& c, bool first, bool ends_step) {
  // The errors that are left: relative to the pressure, to the friction, and to the inertia.
  // At the step's end the totals turn the first into heat, which slows the species unequally. In a
  // stiff plasma even a slip of 1e-12 would show as a current.
  const double of_heat = ends_step ? 1e-14 : 1e-10;
  constexpr double of_friction = 1e-8, of_inertia = 1e-13;
  const BalancedSystem& system = work.system;
  const Both<Real> w = work.w;
  const Motion<Real>& m = work.motion;
  const Drag<Real> drag = work.drag;
  const ImpliedFriction<Real> implied =
      implied_friction<true>(c, system.masses(), system.friction, m);
  const Drag<Real> lag{implied.drag.mean - drag.mean, implied.drag.skew - drag.skew};
  Both<EnergyLaw> law;
  Both<Real> f;
  for (const int s : {0, 1}) {
    law[s] = energy_law(system, c, s, w[s], m);
    f[s] = energy_residual(system, law[s], s, w[s], m) - m.inverse_lorentz[s] * implied.heat[s] -
           system.share[s] * positive_part(work.gift.heat);
  }
  if (!first) {
    const Real3 force = drag_force(drag, m), missing = drag_force(lag, m);
    Mask solved = dot(missing, missing) <=
                  square(of_friction) * dot(force, force) + square(of_inertia * min(w[0], w[1]));
    for (const int s : {0, 1})
      solved = solved & (abs(f[s]) <= of_heat * thermal_scale(work, s) + 4 * epsilon * w[s]);
    work.active = but_not(work.active, solved);
    if (!any(work.active)) return;
  }
  const Both<Real> step = newton_step(work, c, law, f);
  const Drag<Real> change = drag_change(work, lag, step);
  work.drag = {select(work.active, drag.mean + change.mean, drag.mean),
               select(work.active, drag.skew + change.skew, drag.skew)};
  for (const int s : {0, 1}) work.w[s] = select(work.active, w[s] - step[s], w[s]);
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
