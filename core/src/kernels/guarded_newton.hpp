// The implicit stage where plain Newton iteration on the two inertias is not enough: with friction,
// or far from the first guess. The drag's two numbers join the unknowns, so stiff friction is
// solved for and never lagged, and a step is halved until it is physical and lowers the residual.
// Compiled again for each Highway target.
#if defined(RELPLASMA_KERNELS_GUARDED_NEWTON_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_KERNELS_GUARDED_NEWTON_HPP
#undef RELPLASMA_KERNELS_GUARDED_NEWTON_HPP
#else
#define RELPLASMA_KERNELS_GUARDED_NEWTON_HPP
#endif

#include "kernels/friction.hpp"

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

template <class T>
HWY_INLINE Residuals<T> residuals(const CoupledSystem& system, const Coupling& c,
                                  const Unknowns<T>& x) {
  const Drag<T> drag{x[3], x[2]};
  const Motion<T> m = motion(system, Both<T>{x[0], x[1]}, drag);
  const Triple<T> force = drag_force(drag, m.v, m.slip);
  Residuals<T> result;
  Both<T> inverse_lorentz;
  for (const int s : {0, 1}) {
    result.inverse_lorentz2[s] = Real(1.0) - dot(m.v[s], m.v[s]);
    inverse_lorentz[s] = sqrt(result.inverse_lorentz2[s]);
    const T cooling = Real(s == 0 ? 1.0 : -1.0) * (drag.skew + dot(m.v[s], force));
    result.of[s] = cooling + energy_residual(system.part[s].start, c.gas[s], x[s], m.v[s],
                                             result.inverse_lorentz2[s], inverse_lorentz[s]);
  }
  const Drag<T> implied = implied_drag(c, {system.part[0].start.mass, system.part[1].start.mass},
                                       m.v, m.slip, inverse_lorentz);
  result.of[2] = drag.skew - implied.skew;
  result.of[3] = drag.mean - implied.mean;
  return result;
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

HWY_INLINE Residuals<Dual> residuals_and_slopes(const CoupledSystem& system, const Coupling& c,
                                                const Unknowns<Real>& x) {
  return residuals<Dual>(system, c,
                         {{{x[0], {1.0, 0.0, 0.0, 0.0}},
                           {x[1], {0.0, 1.0, 0.0, 0.0}},
                           {x[2], {0.0, 0.0, 1.0, 0.0}},
                           {x[3], {0.0, 0.0, 0.0, 1.0}}}});
}

/// Iterates the lanes in `wanted`, and returns those of them that converged.
HWY_NOINLINE HWY_FLATTEN inline Mask guarded_newton(const CoupledSystem& system, const Coupling& c,
                                                    Mask wanted, Unknowns<Real>& solution) {
  constexpr int most_evaluations = 200;
  constexpr double shortest_step = 1.0 / 1024;
  const Both<Real> mass{system.part[0].start.mass, system.part[1].start.mass};
  Unknowns<Real> x{guess_inertia(system.part[0].start, c.gas[0]),
                   guess_inertia(system.part[1].start, c.gas[1]), 0.0,
                   -c.tau * c.resistivity * c.r[0] * c.r[1] * mass[0] * mass[1]};
  Unknowns<Real> accepted = x;
  Unknowns<Real> step{0.0, 0.0, 0.0, 0.0};
  Unknowns<Real> scale{1.0, 1.0, 1.0, 1.0};
  Real merit = largest;
  Real length = 0.0;  // of the step from `accepted` to x; 0 until a point has been accepted
  Mask active = wanted;
  for (int evaluation = 0; evaluation < most_evaluations && any(active); ++evaluation) {
    const Residuals<Dual> r = residuals_and_slopes(system, c, x);
    const Both<Real> enthalpy{x[0] * r.inverse_lorentz2[0].value,
                              x[1] * r.inverse_lorentz2[1].value};
    const auto size = [&](const Unknowns<Real>& by) {
      Real sum = 0.0;
      for (int n = 0; n < 4; ++n) sum += square(r.of[n].value * by[n]);
      return sum;
    };
    const Mask physical = (x[0] > 0.0) & (x[1] > 0.0) & (enthalpy[0] > 0.0) & (enthalpy[1] > 0.0);
    // A step that is already very short is taken even uphill, to leave a false minimum.
    const Mask accept = physical & ((size(scale) < merit) | (length <= shortest_step));

    const Unknowns<Real> newton = newton_step(r.of);
    const Real least_w = min(x[0], x[1]);
    const Unknowns<Real> new_scale{1.0 / x[0], 1.0 / x[1], 1.0 / least_w,
                                   1.0 / (least_w + abs(x[3]))};
    const Real least_enthalpy = min(enthalpy[0], enthalpy[1]);
    const Unknowns<Real> allowed{enthalpy[0], enthalpy[1], least_enthalpy,
                                 least_enthalpy + abs(x[3])};
    Mask small = physical;
    for (int n = 0; n < 4; ++n)
      small = small & (abs(newton[n]) <= 0.1 * newton_tolerance * allowed[n]);
    const Mask at_rounding = physical & (size(new_scale) <= 16 * epsilon * epsilon);

    merit = select(accept, size(new_scale), merit);
    length = select(accept | small, 1.0, 0.5 * length);
    active = but_not(active, but_not(at_rounding, small));
    for (int n = 0; n < 4; ++n) {
      accepted[n] = select(accept | small, x[n], accepted[n]);
      step[n] = select(accept | small, newton[n], step[n]);
      scale[n] = select(accept, new_scale[n], scale[n]);
      // Until a point is physical the inertias are doubled, which slows both fluids.
      const Real next =
          select(length > 0.0, accepted[n] - length * step[n], n < 2 ? 2.0 * x[n] : x[n]);
      x[n] = select(active, next, x[n]);
    }
    active = but_not(active, small);
  }
  solution = x;
  return but_not(wanted, active);
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
