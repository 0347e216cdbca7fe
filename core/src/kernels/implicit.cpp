// The implicit stage on a tile. Plain Newton iteration on the two inertias serves nearly every
// cell; guarded_newton() takes the rest.
#include "kernels/primitives.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/implicit.cpp"
#include <hwy/foreach_target.h>

#include "kernels/guarded_newton.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::FailedCell;

/// A vector of cells on its way through the solve.
struct Work {
  CoupledSystem system;
  Both<Real> w;
  Mask active;
  Index at;
};

HWY_INLINE void iterate(Work& work, const Coupling& c) {
  const CoupledSystem& system = work.system;
  const Both<Real> w = work.w;
  const Motion<Real> m = motion(system, w, NoDrag{});
  const Gyration<Real>& inverse = m.inverse_determinant;
  Both<Real> f, own, other, enthalpy;
  for (const int s : {0, 1}) {
    const Conserved& start = system.part[s].start;
    const Gas& gas = c.gas[s];
    const Real3& v = m.v[s];
    const Real inverse_lorentz2 = 1.0 - dot(v, v);
    const Real inverse_lorentz = sqrt(inverse_lorentz2);
    enthalpy[s] = w[s] * inverse_lorentz2;
    f[s] = energy_residual(start, gas, w[s], v, inverse_lorentz2, inverse_lorentz);

    // df/dv, taken back through the linear system, meets dv/dw = -(system)^-1 v.
    const Real softening =
        2 * gas.inverse_gamma * w[s] + gas.inverse_k * start.mass / inverse_lorentz;
    const Real3 adjoint = apply(Gyration<Real>{inverse.re, -inverse.im, inverse.along},
                                start.momentum - softening * v);
    const CoupledSystem::Part& partner = system.part[1 - s];
    own[s] = gas.inverse_gamma * inverse_lorentz2 - (w[1 - s] + partner.plasma) * dot(adjoint, v) -
             partner.gyro * (adjoint.y * v.x - adjoint.x * v.y);
    other[s] = system.cross_plasma * dot(adjoint, m.v[1 - s]);
  }
  const Real scale = 1.0 / (own[0] * own[1] - other[0] * other[1]);
  const Both<Real> step{scale * (own[1] * f[0] - other[0] * f[1]),
                        scale * (own[0] * f[1] - other[1] * f[0])};
  for (const int s : {0, 1}) work.w[s] = select(work.active, w[s] - step[s], w[s]);
  work.active = but_not(work.active, (abs(step[0]) <= newton_tolerance * enthalpy[0]) &
                                         (abs(step[1]) <= newton_tolerance * enthalpy[1]));
}

/// Solves the lanes in `wanted` afresh, keeps the other lanes of `out`, and returns a failed one.
HWY_NOINLINE std::optional<FailedCell> solve_guarded(const CoupledSystem& system, const Coupling& c,
                                                     Mask wanted, const Index& at,
                                                     const Cells<const double>& in, const Cells<double>& out) {
  Unknowns<Real> x = first_guess(system, c);
  Mask converged = guarded_newton(system, c, wanted, x);
  if (any(but_not(wanted, converged))) converged = converged | continuation(in, c, but_not(wanted, converged), x);
  std::array<double, std::size_t{slot::extra} * lanes> buffer;
  const Cells<double> solved{{buffer.data(), 0, 0, lanes}};
  const Both<Mask> physical =
      store_solution(system, c, {x[0], x[1]}, Drag<Real>{x[3], x[2]}, solved);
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

HWY_FLATTEN std::optional<FailedCell> solve_cells(const Physics& physics, double tau,
                                                  const Index cells, const ConstView start,
                                                  const View primitives) {
  // One iteration is a long chain of dependent operations. Taking each phase over a batch of
  // vectors lets the processor overlap the chains.
  constexpr int batch = 8;
  constexpr int most_iterations = 6;
  const Coupling c = coupling(physics, tau);
  std::array<Work, batch> works;
  std::optional<FailedCell> failed;
  Index next{0, 0, 0};
  while (next[2] < cells[2]) {
    int count = 0;
    for (; count < batch && next[2] < cells[2]; ++count) {
      Work& work = works[count];
      work.at = next;
      work.active = first_lanes(cells[0] - next[0]);
      const auto in = cells_at(start, next);
      set_up(work.system, in, c);
      cells_at(primitives, next).set(slot::b, in.vector(slot::b));
      for (const int s : {0, 1})
        work.w[s] = guess_inertia(load<Conserved>(in, slot::fluid(s)), c.gas[s]);
      if ((next[0] += lanes) < cells[0]) continue;
      next = next[1] + 1 < cells[1] ? Index{0, next[1] + 1, next[2]} : Index{0, 0, next[2] + 1};
    }
    for (int iteration = 0; iteration < most_iterations && c.resistivity == 0; ++iteration) {
      for (int n = 0; n < count; ++n) {
        if (any(works[n].active)) iterate(works[n], c);
      }
    }
    for (int n = 0; n < count; ++n) {
      const Work& work = works[n];
      const auto out = cells_at(primitives, work.at);
      const Both<Mask> physical = store_solution(work.system, c, work.w, NoDrag{}, out);
      const Mask hard =
          work.active | but_not(first_lanes(cells[0] - work.at[0]), physical[0] & physical[1]);
      if (HWY_UNLIKELY(any(hard)) && !failed)
        failed = solve_guarded(work.system, c, hard, work.at, cells_at(start, work.at), out);
    }
  }
  return failed;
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
