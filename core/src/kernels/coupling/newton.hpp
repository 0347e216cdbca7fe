// Plain Newton iteration on the two inertias of the implicit stage.
// Compiled again for each Highway target.
#if defined(RELPLASMA_KERNELS_NEWTON_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_KERNELS_NEWTON_HPP
#undef RELPLASMA_KERNELS_NEWTON_HPP
#else
#define RELPLASMA_KERNELS_NEWTON_HPP
#endif

#include "kernels/coupling/balanced_system.hpp"
#include "kernels/coupling/friction.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

/// With the totals, a step whose square is this part of rho h times the thermal enthalpy ends the
/// iteration. Measured, it leaves about 1e-10 of the pressure.
inline constexpr double balanced_tolerance = 1e-8;

/// A vector of cells on its way through the solve.
template <class System, class Friction>
struct Work {
  static constexpr bool resistive = !std::is_same_v<Friction, NoDrag>;
  static constexpr bool balanced = System::balanced;
  struct NoGift {};

  System system;
  Both<Real> w;
  Motion<Real> motion;
  std::conditional_t<System::balanced, Gift<Real>, NoGift> gift;
  Friction drag;
  Mask inside;
  Mask active;
  Mask stiff;  ///< the friction is too strong to lag
  Index at;

  /// These two give what follows from the inertias.
  HWY_INLINE void invert() { invert_system(motion, system, w, drag); }
  HWY_INLINE void evaluate(const Coupling& c) {
    find_motion(motion, system, w, drag);
    if constexpr (System::balanced) find_gift(gift, system, c, w, drag, motion);
  }
};

/// What an error in a species' energy equation must be small beside.
template <class System, class Friction>
HWY_INLINE Real thermal_scale(const Work<System, Friction>& work, int s) {
  const Motion<Real>& m = work.motion;
  return (work.w[s] * m.inverse_lorentz2[s] - work.system.masses()[s] * m.inverse_lorentz[s]) *
         m.inverse_lorentz2[s];
}

/// Where an inner stage may stop. Its source is then the work of its force, so the error only
/// touches the next fluxes, and does not add up from step to step.
HWY_INLINE Mask is_close(const Work<BalancedSystem, NoDrag>& work, const Coupling& c) {
  const Motion<Real>& m = work.motion;
  const auto of = [&](int s) {
    const Real f = energy_residual(work.system, c, s, work.w[s], m) -
                   work.system.share[s] * positive_part(work.gift.heat);
    return abs(f) <= 3e-9 * thermal_scale(work, s);
  };
  return of(0) & of(1);
}

/// Newton's step on the inertias at a fixed drag, for the residuals `f`. Without the totals the
/// drag is weak, and is left out.
template <class System, class Friction>
HWY_INLINE Both<Real> newton_step(const Work<System, Friction>& work, const Coupling& c,
                                  const Both<EnergyLaw>& law, const Both<Real>& f) {
  const System& system = work.system;
  const Both<Real> w = work.w;
  const Motion<Real>& m = work.motion;
  Both<Real> own, other;
  for (const int s : {0, 1}) {
    const Conserved& start = system.part[s].start;
    const Real3& v = m.v[s];
    // df/dv, taken back through the linear system, meets dv/dw = -(system)^-1 v.
    const Real softening =
        2.0 * law[s].by_enthalpy * w[s] + law[s].by_density * start.mass * m.lorentz[s];
    const Real3 adjoint = apply(transposed(m.inverse_determinant), start.momentum - softening * v);
    const CoupledSystem::Part& partner = system.part[1 - s];
    Real inertia = w[1 - s] + partner.plasma, cross = system.part[s].cross;
    if constexpr (System::balanced && Work<System, Friction>::resistive) {
      inertia += work.drag[1 - s];
      cross -= work.drag[1 - s];
    }
    own[s] = law[s].by_enthalpy * m.inverse_lorentz2[s] - inertia * dot(adjoint, v) -
             partner.gyro * (adjoint.y * v.x - adjoint.x * v.y);
    other[s] = cross * dot(adjoint, m.v[1 - s]);
  }
  if constexpr (System::balanced) {
    Both<Real> slope;
    for (const int s : {0, 1}) {
      slope[s] =
          select(work.gift.heat > 0.0, heat_slope(system, c, s, w, work.drag, m, work.gift), 0.0);
    }
    for (const int s : {0, 1}) {
      own[s] -= system.share[s] * slope[s];
      other[s] -= system.share[s] * slope[1 - s];
    }
  }
  const Real scale = 1.0 / (own[0] * own[1] - other[0] * other[1]);
  return {scale * (own[1] * f[0] - other[0] * f[1]), scale * (own[0] * f[1] - other[1] * f[0])};
}

/// Moves the inertias by a Newton step, and lags the drag.
template <class System, class Friction>
HWY_INLINE void improve(Work<System, Friction>& work, const Coupling& c, bool first) {
  const System& system = work.system;
  const Both<Real> w = work.w;
  const Motion<Real>& m = work.motion;
  Both<EnergyLaw> law;
  Both<Real> f, enthalpy;
  for (const int s : {0, 1}) {
    law[s] = energy_law(system, c, s, w[s], m);
    enthalpy[s] = w[s] * m.inverse_lorentz2[s];
    f[s] = energy_residual(system, law[s], s, w[s], m);
    if constexpr (Work<System, Friction>::resistive) f[s] += cooling(work.drag, m)[s];
    if constexpr (System::balanced) f[s] -= system.share[s] * positive_part(work.gift.heat);
  }
  const Both<Real> step = newton_step(work, c, law, f);
  const auto is_small = [&](int s) {
    const Mask tiny = abs(step[s]) <= newton_tolerance * enthalpy[s];
    if constexpr (!System::balanced) return tiny;
    // The totals put the energy right, so it is enough to leave a small error beside the heat. Not
    // after one step, though: in a steady flow that error would be the same in every stage.
    if (first) return tiny;
    const Real heat = enthalpy[s] - system.part[s].start.mass * m.inverse_lorentz[s];
    return tiny |
           (square(step[s]) <= balanced_tolerance * enthalpy[s] * heat * m.inverse_lorentz2[s]);
  };
  Mask converged = is_small(0) & is_small(1);
  if constexpr (Work<System, Friction>::resistive) {
    // Lagging leaves an error of the last change times a rate, which must be as small as Newton's.
    const Drag<Real> drag = implied_friction<false>(c, system.masses(), system.friction, m).drag;
    const Real inverse_enthalpy = 1.0 / min(enthalpy[0], enthalpy[1]);
    const Real rate = 4.0 * drag.mean * inverse_enthalpy * m.lorentz[0] * m.lorentz[1];
    const Real drag_change = abs(drag.mean - work.drag.mean) + abs(drag.skew - work.drag.skew);
    const Real change = drag_change + rate * (abs(step[0]) + abs(step[1]));
    converged = converged & (change * inverse_enthalpy <= newton_tolerance * newton_tolerance);
    work.drag = {select(work.active, drag.mean, work.drag.mean),
                 select(work.active, drag.skew, work.drag.skew)};
  }
  for (const int s : {0, 1}) work.w[s] = select(work.active, w[s] - step[s], w[s]);
  work.active = but_not(work.active, converged);
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
