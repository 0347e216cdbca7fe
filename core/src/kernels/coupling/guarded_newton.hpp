// The implicit stage where plain Newton iteration on the two inertias is not enough: far from the
// first guess, or with strong friction in a scheme without the totals. The drag's two numbers join
// the unknowns, so stiff friction is solved for and never lagged. Where a step takes a fluid past
// the speed of light, that fluid's inertia alone is raised: backtracking the whole step jams
// against |v| = 1 when one fluid is much lighter. Compiled again for each Highway target.
#if defined(RELPLASMA_KERNELS_GUARDED_NEWTON_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_KERNELS_GUARDED_NEWTON_HPP
#undef RELPLASMA_KERNELS_GUARDED_NEWTON_HPP
#else
#define RELPLASMA_KERNELS_GUARDED_NEWTON_HPP
#endif

#include <cmath>

#include "kernels/coupling/newton.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

/// The inertias of ions and electrons, then the drag's skew and mean.
template <class T>
using Unknowns = std::array<T, Dual::unknowns>;

template <class T>
struct Residuals {
  Unknowns<T> of;
  Both<T> inverse_lorentz2;
};

template <class T, class System>
HWY_INLINE Residuals<T> residuals(const System& system, const Coupling& c, const Unknowns<T>& x) {
  const Drag<T> drag{x[3], x[2]};
  Motion<T> m;
  invert_system(m, system, Both<T>{x[0], x[1]}, drag);
  find_motion(m, system, Both<T>{x[0], x[1]}, drag);
  const ImpliedFriction<T> implied =
      implied_friction<System::balanced>(c, system.masses(), system.friction, m);
  Both<T> cooled;
  if constexpr (System::balanced) {
    Gift<T> gift;
    find_gift(gift, system, c, Both<T>{x[0], x[1]}, drag, m);
    const T heat = positive_part(gift.heat);
    // cooling() agrees at the root, but on the way there its terms can far exceed the inertias.
    for (const int s : {0, 1})
      cooled[s] = Real(-1.0) * (m.inverse_lorentz[s] * implied.heat[s] + system.share[s] * heat);
  } else {
    cooled = cooling(drag, m);
  }
  return {{cooled[0] + energy_residual(system, c, 0, x[0], m),
           cooled[1] + energy_residual(system, c, 1, x[1], m), drag.skew - implied.drag.skew,
           drag.mean - implied.drag.mean},
          m.inverse_lorentz2};
}

/// Gaussian elimination from the last unknown up. The drag's rows have pivots near or above 1.
HWY_INLINE Unknowns<Real> newton_step(Unknowns<Dual> rows) {
  for (int pivot = 3; pivot >= 0; --pivot) {
    rows[pivot] = (1.0 / rows[pivot].slope[pivot]) * rows[pivot];
    for (int row = 0; row < 4; ++row) {
      if (row != pivot) rows[row] = rows[row] - rows[row].slope[pivot] * rows[pivot];
    }
  }
  return {rows[0].value, rows[1].value, rows[2].value, rows[3].value};
}

/// What Newton's method makes of a guess.
struct Linearised {
  Unknowns<Real> residual, step;
  Both<Real> inverse_lorentz2;
};

template <class System>
HWY_INLINE Linearised linearise(const System& system, const Coupling& c, const Unknowns<Real>& x) {
  const Residuals<Dual> r = residuals<Dual>(system, c,
                                            {{{x[0], {1.0, 0.0, 0.0, 0.0}},
                                              {x[1], {0.0, 1.0, 0.0, 0.0}},
                                              {x[2], {0.0, 0.0, 1.0, 0.0}},
                                              {x[3], {0.0, 0.0, 0.0, 1.0}}}});
  return {{r.of[0].value, r.of[1].value, r.of[2].value, r.of[3].value},
          newton_step(r.of),
          {r.inverse_lorentz2[0].value, r.inverse_lorentz2[1].value}};
}

/// Without friction the slopes have a closed form, which takes far less time.
HWY_INLINE Linearised linearise(Work<BalancedSystem, NoDrag>& work, const Coupling& c,
                                const Unknowns<Real>& x) {
  work.w = {x[0], x[1]};
  work.invert();
  work.evaluate(c);
  Both<EnergyLaw> law;
  Both<Real> f;
  for (const int s : {0, 1}) {
    law[s] = energy_law(work.system, c, s, x[s], work.motion);
    f[s] = energy_residual(work.system, law[s], s, x[s], work.motion) -
           work.system.share[s] * positive_part(work.gift.heat);
  }
  const Both<Real> step = newton_step(work, c, law, f);
  return {{f[0], f[1], 0.0, 0.0}, {step[0], step[1], 0.0, 0.0}, work.motion.inverse_lorentz2};
}

HWY_INLINE Unknowns<Real> first_guess(const CoupledSystem& system, const Coupling& c) {
  return {guess_inertia<Divider>(system.part[0].start, c.gas[0]),
          guess_inertia<Divider>(system.part[1].start, c.gas[1]), 0.0, system.friction};
}

/// Iterates the lanes of `x` in `wanted`, and returns those of them that converged.
template <class Equations>
HWY_NOINLINE HWY_FLATTEN Mask guarded_newton(Equations& equations, const Coupling& c, Mask wanted,
                                             Unknowns<Real>& x) {
  constexpr int most_evaluations = 100;
  constexpr int undamped_evaluations = 20;
  constexpr double first_raise = 0.25;
  Both<Real> raise{first_raise, first_raise};
  Mask active = wanted;
  for (int evaluation = 0; evaluation < most_evaluations && any(active); ++evaluation) {
    const Linearised found = linearise(equations, c, x);
    const Unknowns<Real>& step = found.step;
    const Both<Real>& subluminal = found.inverse_lorentz2;
    const Mask physical = (subluminal[0] > 0.0) & (subluminal[1] > 0.0);

    const auto scales = [&](Real ion, Real electron) {
      const Real least = min(ion, electron);
      // The skew is the mean times a slip, which is no sharper than the velocities' rounding.
      return Unknowns<Real>{ion, electron, Equations::balanced ? least + 1e-6 * x[3] : least,
                            least + x[3]};
    };
    const Unknowns<Real> enthalpy = scales(x[0] * subluminal[0], x[1] * subluminal[1]);
    const Unknowns<Real> inertia = scales(x[0], x[1]);
    Mask converged = physical;
    Mask at_rounding = physical;
    for (int n = 0; n < 4; ++n) {
      converged = converged & (abs(step[n]) <= 0.1 * newton_tolerance * enthalpy[n]);
      at_rounding = at_rounding & (abs(found.residual[n]) <= 4 * epsilon * inertia[n]);
    }
    active = but_not(active, but_not(at_rounding, converged));

    // Shorter steps break a cycle.
    const bool damped = evaluation >= undamped_evaluations && evaluation % 4 != 0;
    const Real length = select(converged, 1.0, damped ? 0.4 : 1.0);
    Unknowns<Real> forward;
    for (int n = 0; n < 4; ++n) {
      forward[n] = x[n] - length * step[n];
      if (n != 2) forward[n] = clamp(forward[n], 0.25 * x[n], 4.0 * x[n]);
    }
    Unknowns<Real> back{x[0], x[1], 0.5 * x[2], x[3]};
    for (const int s : {0, 1}) {
      const Mask slow = subluminal[s] > 0.0;
      back[s] = select(slow, x[s], x[s] * sqrt(1.0 - subluminal[s]) * (1.0 + raise[s]));
      raise[s] =
          select(physical, first_raise * subluminal[s], select(slow, raise[s], 2.0 * raise[s]));
    }
    for (int n = 0; n < 4; ++n) x[n] = select(active, select(physical, forward[n], back[n]), x[n]);
    active = but_not(active, converged);
  }
  return but_not(wanted, active);
}

template <class System>
HWY_NOINLINE HWY_FLATTEN void set_up_afresh(System& system, const StageInput& in,
                                            const Coupling& c) {
  system.read(in.start);
  system.template set_up<true>(in, c);
}

/// The last resort: follows the solution from a negligible tau up to the real one.
template <class System>
HWY_NOINLINE Mask continuation(const StageInput& in, Coupling c, Mask wanted,
                               Unknowns<Real>& solution) {
  constexpr int doublings = 64;
  c.tau = std::ldexp(c.tau, -doublings);
  c.progress = std::ldexp(1.0, -doublings);
  System system;
  set_up_afresh(system, in, c);
  Unknowns<Real> x = first_guess(system, c);
  Mask converged = wanted;
  for (int n = 0; n < doublings; ++n) {
    c.tau *= 2;
    c.progress *= 2;
    x[3] = 2.0 * x[3];
    set_up_afresh(system, in, c);
    converged = guarded_newton(system, c, wanted, x);
    // A start that is inadmissible has no solution until the source is strong enough.
    const Unknowns<Real> guess = first_guess(system, c);
    for (int v = 0; v < 4; ++v) x[v] = select(converged, x[v], guess[v]);
  }
  for (int v = 0; v < 4; ++v) solution[v] = select(converged, x[v], solution[v]);
  return converged;
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
