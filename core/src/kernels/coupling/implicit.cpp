// The implicit stage on a tile. Plain Newton iteration on the two inertias serves nearly every
// cell; guarded_newton() takes the rest.
#include "kernels/coupling/implicit.hpp"

#include <utility>

#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/coupling/implicit.cpp"
#include <hwy/foreach_target.h>

#include "kernels/coupling/guarded_newton.hpp"
#include "kernels/coupling/resistive_newton.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::FailedCell;
using kernels::SolveTask;

HWY_INLINE StageInput input_at(const SolveTask& task, const Index& at) {
  const auto given = [&](const ConstView& view, double otherwise) {
    return view.data != nullptr ? cells_at(view, at)[0] : Real(otherwise);
  };
  return {cells_at(task.start, at),
          given(task.resistivity, task.physics.resistivity),
          given(task.background, 0),
          given(task.gauss_share, 1),
          task.totals,
          given(task.lapse, 1)};
}

/// Gives `put(view, variable, value)` all that belongs to the inertias; says for each species where
/// that is physical. The pressure follows from w, so the stored momentum is w v to rounding.
template <class System, class Friction, class Put>
HWY_INLINE Both<Mask> store_solution(const Work<System, Friction>& work, const SolveTask& task,
                                     const Coupling& c, const Put& put) {
  const System& system = work.system;
  const Unit& unit = system.unit;
  const Motion<Real>& m = work.motion;
  const auto put_vector = [&](const View& view, int first, const Real3& value) {
    put(view, first, value.x);
    put(view, first + 1, value.y);
    put(view, first + 2, value.z);
  };
  const bool wants_source = task.source.data != nullptr;
  Both<Mask> physical;
  for (const int s : {0, 1}) {
    const Conserved& start = system.part[s].start;
    const int first = slot::fluid(s);
    const Real rho = start.mass * m.inverse_lorentz[s];
    const Real p = pressure_from_inertia(c.gas[s], rho, work.w[s], m.inverse_lorentz2[s]);
    physical[s] = (rho > 0.0) & (p > 0.0) & (p < largest);
    put(task.primitives, first, unit.density * rho);
    put_vector(task.primitives, first + 1, m.lorentz[s] * system.mirror(m.v[s]));
    put(task.primitives, first + 4, unit.density * p);
    if (!wants_source) continue;
    Real3 force = work.w[s] * m.v[s] - start.momentum;
    Real power = (work.w[s] - p) - start.energy;
    if constexpr (System::balanced) {
      force = force - system.share[s] * work.gift.force;
      power -= system.share[s] * (dot(m.v[s], work.gift.force) + positive_part(work.gift.heat));
      if constexpr (!Work<System, Friction>::resistive) power = dot(m.v[s], force);
    }
    put_vector(task.source, first + 1, unit.density * system.mirror(force));
    put(task.source, first + 4, unit.density * power);
  }

  Real3 e;
  if constexpr (System::balanced) {
    e = unit.field * system.mirror(work.gift.e);
    put(task.primitives, task.debt, system.inverse_mass * min(work.gift.heat, 0.0));
    if (wants_source)
      put_vector(task.source, task.totals + 1, (-unit.field * system.background) * e);
  } else {
    e = unit.field * system.mirror(find_field(system, c, work.w, work.drag, m));
  }
  const auto start = cells_at(task.start, work.at);
  put_vector(task.primitives, slot::b, start.vector(slot::b));
  put_vector(task.primitives, slot::e, e);
  if (wants_source) put_vector(task.source, slot::e, e - start.vector(slot::e));
  return physical;
}

/// Solves the lanes in `wanted` afresh, keeps the others' results, and returns a failed one.
template <class System, class Friction>
HWY_NOINLINE std::optional<FailedCell> solve_guarded(const SolveTask& task, const Coupling c,
                                                     Mask wanted, const Index at) {
  const StageInput in = input_at(task, at);
  constexpr bool closed_form = System::balanced && std::is_same_v<Friction, NoDrag>;
  Work<System, std::conditional_t<closed_form, NoDrag, Drag<Real>>> work;
  work.at = at;
  set_up_afresh(work.system, in, c);
  const Mask hopeful = wanted & (in.start[slot::ion] > 0.0) & (in.start[slot::electron] > 0.0);
  Unknowns<Real> x = first_guess(work.system, c);
  Mask converged;
  if constexpr (closed_form) {
    converged = guarded_newton(work, c, hopeful, x);
  } else {
    converged = guarded_newton(work.system, c, hopeful, x);
  }
  if (any(but_not(hopeful, converged)))
    converged = converged | continuation<System>(in, c, but_not(hopeful, converged), x);
  work.w = {x[0], x[1]};
  if constexpr (!closed_form) work.drag = {x[3], x[2]};
  work.invert();
  work.evaluate(c);
  const Both<Mask> physical =
      store_solution(work, task, c, [&](const View& view, int v, Real value) {
        cells_at(view, at).set(v, select(wanted, value, cells_at(view, at)[v]));
      });
  const Mask ion_failed = but_not(wanted, physical[0]);
  const Mask failed = but_not(wanted, converged & physical[0] & physical[1]);
  if (!any(failed)) return std::nullopt;
  if (task.failed.data != nullptr) flag(cells_at(task.failed, at), failed);
  const int lane = first_true(failed);
  return FailedCell{neighbour(at, 0, lane),
                    any(ion_failed) && first_true(ion_failed) == lane ? 0 : 1};
}

template <class System, class Friction>
HWY_NOINLINE HWY_FLATTEN std::optional<FailedCell> solve_with(const SolveTask task) {
  using Job = Work<System, Friction>;
  constexpr int most_iterations = 6;
  constexpr int batch_size = System::balanced && lanes > 4 ? 4 : 8;  // what fits in the first cache
  const Coupling c = coupling(task.physics, task.tau, task.electron_heat_share);
  // Spread over the phases, since a burst would stall them.
  const auto share = [&](int part) {
    return Prefetcher(task.upcoming, task.upcoming_strides, part, 6);
  };
  const std::array fetch{share(0), share(1), share(2), share(3), share(4), share(5)};
  std::optional<FailedCell> failed;
  for_each_batch<Job, batch_size>(task.cells, [&](std::span<Job> batch) {
    for (auto& work : batch) {
      fetch[0](work.at);
      work.system.read(cells_at(task.start, work.at));
    }
    for (auto& work : batch) {
      for (const int s : {0, 1})
        work.w[s] = guess_inertia<typename System::Math>(work.system.part[s].start, c.gas[s]);
    }
    for (auto& work : batch) {
      fetch[1](work.at);
      work.system.template set_up<Job::resistive>(input_at(task, work.at), c);
      work.stiff = first_lanes(0);
      if constexpr (std::is_same_v<Job, ResistiveWork>) {
        work.drag = guess_drag(work.system, work.w);
      } else if constexpr (Job::resistive) {
        constexpr double weak_drag = 1e-3;
        work.drag = {work.system.friction, 0.0};
        work.stiff = work.inside & (work.drag.mean > weak_drag * min(work.w[0], work.w[1]));
      }
      work.active = but_not(work.inside, work.stiff);
    }
    for (auto& work : batch) work.invert();
    std::array<Job*, batch_size> open;
    int count = 0;
    for (auto& work : batch) {
      fetch[2](work.at);
      work.evaluate(c);
      open[count] = &work;
      count += any(work.active) ? 1 : 0;
    }
    for (int iteration = 0; iteration < most_iterations && count > 0; ++iteration) {
      int moved = 0;
      for (Job* work : std::span(open.data(), std::exchange(count, 0))) {
        // A fluid that has outrun light has left a NaN, which no more steps will cure.
        if (iteration == 2 && !any(work->active & (work->w[0] + work->w[1] > 0.0))) continue;
        if (iteration == 0) fetch[3](work->at);
        if (iteration == 0 && !System::balanced) prefetch(cells_at(task.primitives, work->at));
        if (iteration == 1 && !System::balanced && work->at[1] + 1 < task.cells[1])
          prefetch(cells_at(task.start, work->at).moved(1, 1));
        if constexpr (std::is_same_v<Job, ResistiveWork>) {
          improve(*work, c, iteration == 0, task.source.data == nullptr);
        } else {
          improve(*work, c, iteration == 0);
        }
        open[moved] = work;
        moved += !std::is_same_v<Job, ResistiveWork> || any(work->active) ? 1 : 0;
      }
      const std::span<Job*> jobs(open.data(), moved);
      for (Job* work : jobs) work->invert();
      for (Job* work : jobs) {
        if (iteration == 0) fetch[4](work->at);
        work->evaluate(c);
        if constexpr (System::balanced && !Job::resistive) {
          if (iteration == 0 && task.source.data != nullptr)
            work->active = but_not(work->active, is_close(*work, c));
        }
        open[count] = work;
        count += any(work->active) ? 1 : 0;
      }
    }
    for (const auto& work : batch) {
      fetch[5](work.at);
      const Both<Mask> physical = store_solution(
          work, task, c,
          [&](const View& view, int v, Real value) { cells_at(view, work.at).set(v, value); });
      const Mask hard = work.active | work.stiff | but_not(work.inside, physical[0] & physical[1]);
      if (HWY_UNLIKELY(any(hard)) && (!failed || task.failed.data != nullptr)) {
        const auto cell = solve_guarded<System, Friction>(task, c, hard, work.at);
        if (!failed) failed = cell;
      }
    }
  });
  return failed;
}

std::optional<FailedCell> solve_implicit(const SolveTask& task) {
  const bool resistive = task.physics.resistivity > 0 || task.resistivity.data != nullptr;
  if (task.totals >= 0) {
    return resistive ? solve_with<BalancedSystem, Drag<Real>>(task)
                     : solve_with<BalancedSystem, NoDrag>(task);
  }
  return resistive ? solve_with<CoupledSystem, Drag<Real>>(task)
                   : solve_with<CoupledSystem, NoDrag>(task);
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

RELPLASMA_KERNEL(solve_implicit);

}  // namespace relplasma
#endif
