// The implicit stage on a tile. Plain Newton iteration on the two inertias serves nearly every
// cell; guarded_newton() takes the rest.
#include "kernels/primitives.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/implicit.cpp"
#include <hwy/foreach_target.h>

#include "kernels/batches.hpp"
#include "kernels/guarded_newton.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::FailedCell;

/// A vector of cells on its way through the solve.
template <class Friction>
struct Work {
  static constexpr bool resistive = !std::is_same_v<Friction, NoDrag>;
  CoupledSystem system;
  Both<Real> w;
  Motion<Real> motion;
  Friction drag;
  Mask inside;
  Mask active;
  Mask stiff;  ///< the friction is too strong to lag
  Index at;
};

template <class T>
HWY_INLINE void prefetch(const Cells<T>& cells) {
  for (int v = 0; v < slot::extra; ++v) __builtin_prefetch(cells.view.at(v, 0, 0, 0), 0, 2);
}

/// Moves the inertias by a Newton step that knows nothing of the friction, and lags the drag.
template <class Friction>
HWY_INLINE void improve(Work<Friction>& work, const Coupling& c) {
  const CoupledSystem& system = work.system;
  const Both<Real> w = work.w;
  const Motion<Real>& m = work.motion;
  const Gyration<Real> transposed{m.inverse_determinant.re, -m.inverse_determinant.im,
                                  m.inverse_determinant.along};
  Both<Real> f, own, other, enthalpy;
  for (const int s : {0, 1}) {
    const Conserved& start = system.part[s].start;
    const Gas& gas = c.gas[s];
    const Real3& v = m.v[s];
    enthalpy[s] = w[s] * m.inverse_lorentz2[s];
    f[s] = energy_residual(system, c, s, w[s], m);
    if constexpr (Work<Friction>::resistive) f[s] += cooling(work.drag, m)[s];

    // df/dv, taken back through the linear system, meets dv/dw = -(system)^-1 v.
    const Real softening = 2 * gas.inverse_gamma * w[s] + gas.inverse_k * start.mass * m.lorentz[s];
    const Real3 adjoint = apply(transposed, start.momentum - softening * v);
    const CoupledSystem::Part& partner = system.part[1 - s];
    own[s] = gas.inverse_gamma * m.inverse_lorentz2[s] -
             (w[1 - s] + partner.plasma) * dot(adjoint, v) -
             partner.gyro * (adjoint.y * v.x - adjoint.x * v.y);
    other[s] = system.cross_plasma * dot(adjoint, m.v[1 - s]);
  }
  const Real scale = 1.0 / (own[0] * own[1] - other[0] * other[1]);
  const Both<Real> step{scale * (own[1] * f[0] - other[0] * f[1]),
                        scale * (own[0] * f[1] - other[1] * f[0])};
  Mask converged = (abs(step[0]) <= newton_tolerance * enthalpy[0]) &
                   (abs(step[1]) <= newton_tolerance * enthalpy[1]);
  if constexpr (Work<Friction>::resistive) {
    // Lagging leaves an error of the last change times a rate, which must be as small as Newton's.
    const Drag<Real> drag = implied_drag(c, system.masses(), m);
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

/// Solves the lanes in `wanted` afresh, keeps the other lanes of `out`, and returns a failed one.
HWY_NOINLINE std::optional<FailedCell> solve_guarded(const CoupledSystem& system, const Coupling c,
                                                     Mask wanted, const Index at,
                                                     const Cells<const double> in,
                                                     const Cells<double> out) {
  Unknowns<Real> x = first_guess(system, c);
  Mask converged = guarded_newton(system, c, wanted, x);
  if (any(but_not(wanted, converged)))
    converged = converged | continuation(in, c, but_not(wanted, converged), x);
  std::array<double, std::size_t{slot::extra} * lanes> buffer;
  const Cells<double> solved{{buffer.data(), 0, 0, lanes}};
  const Both<Real> w{x[0], x[1]};
  const Drag<Real> drag{x[3], x[2]};
  Motion<Real> motion;
  find_motion(motion, system, w, drag);
  const Both<Mask> physical = store_solution(system, c, w, drag, motion, solved);
  for (int v = 0; v < slot::extra; ++v) {
    if (v < slot::b || v >= slot::e) out.set(v, select(wanted, solved[v], out[v]));
  }
  const Mask ion_failed = but_not(wanted, physical[0]);
  const Mask failed = but_not(wanted, converged & physical[0] & physical[1]);
  if (!any(failed)) return std::nullopt;
  const int lane = first_true(failed);
  return FailedCell{neighbour(at, 0, lane),
                    any(ion_failed) && first_true(ion_failed) == lane ? 0 : 1};
}

template <class Friction>
HWY_NOINLINE HWY_FLATTEN std::optional<FailedCell> solve_with(const Coupling c, const Index cells,
                                                              const ConstView start,
                                                              const View primitives) {
  constexpr int most_iterations = 6;
  std::optional<FailedCell> failed;
  for_each_batch<Work<Friction>, 8>(cells, [&](std::span<Work<Friction>> batch) {
    for (auto& work : batch) {
      const auto in = cells_at(start, work.at);
      work.system.mirror = mirror_along(in.vector(slot::b));
      for (const int s : {0, 1})
        work.w[s] = guess_inertia(load<Conserved>(in, slot::fluid(s)), c.gas[s]);
    }
    for (auto& work : batch) {
      set_up(work.system, cells_at(start, work.at), c);
      work.stiff = first_lanes(0);
      if constexpr (Work<Friction>::resistive) {
        constexpr double weak_drag = 1e-3;
        work.drag = resting_drag(c, work.system.masses());
        work.stiff = work.inside & (work.drag.mean > weak_drag * min(work.w[0], work.w[1]));
      }
      work.active = but_not(work.inside, work.stiff);
    }
    for (int iteration = 0;; ++iteration) {
      bool unfinished = false;
      for (auto& work : batch) {
        find_motion(work.motion, work.system, work.w, work.drag);
        unfinished |= any(work.active);
      }
      if (!unfinished || iteration == most_iterations) break;
      for (auto& work : batch) {
        if (iteration == 0) prefetch(cells_at(primitives, work.at));
        if (iteration == 1 && work.at[1] + 1 < cells[1])
          prefetch(cells_at(start, work.at).moved(1, 1));
        improve(work, c);
      }
    }
    for (const auto& work : batch) {
      const auto in = cells_at(start, work.at);
      const auto out = cells_at(primitives, work.at);
      const Both<Mask> physical =
          store_solution(work.system, c, work.w, work.drag, work.motion, out);
      out.set(slot::b, in.vector(slot::b));
      const Mask hard = work.active | work.stiff | but_not(work.inside, physical[0] & physical[1]);
      if (HWY_UNLIKELY(any(hard)) && !failed)
        failed = solve_guarded(work.system, c, hard, work.at, in, out);
    }
  });
  return failed;
}

std::optional<FailedCell> solve_cells(const Physics& physics, double tau, const Index& cells,
                                      const ConstView& start, const View& primitives) {
  const auto solve = physics.resistivity > 0 ? solve_with<Drag<Real>> : solve_with<NoDrag>;
  return solve(coupling(physics, tau), cells, start, primitives);
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

HWY_EXPORT(solve_cells);

std::optional<kernels::FailedCell> kernels::solve_implicit(const Physics& physics, double tau,
                                                           const Index& cells,
                                                           const ConstView& start,
                                                           const View& primitives) {
  return HWY_DYNAMIC_DISPATCH(solve_cells)(physics, tau, cells, start, primitives);
}

}  // namespace relplasma
#endif
