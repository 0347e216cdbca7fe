#include "solver/stepping/solve.hpp"

#include "kernels/coupling/source.hpp"
#include "kernels/fluid/totals.hpp"
#include "kernels/tuning.hpp"
#include "solver/stepping/heating.hpp"

namespace relplasma {
namespace {

void flag_inadmissible(const Tile& tile, const ConstView& state, const View& flags) {
  for_each_cell(tile, [&](const Index& cell) {
    if (kernels::find_inadmissible({1, 1, 1}, state.shifted(cell))) flags(0, cell) = 1;
  });
}

void copy_extras(const Plan& plan, const Index& cells, const ConstView& from, const View& to) {
  kernels::copy(cells, plan.transported - slot::extra, to.from(slot::extra),
                from.from(slot::extra));
}

/// What the later sums of these rows will touch, and the own sum of the next rows.
Upcoming upcoming(const TileStage& t) {
  const Arrays& arrays = t.context.arrays;
  t.space.upcoming.clear();
  for (const StagePlan::Sum& sum : t.stage.sums) {
    const Index& offset = sum.out < 0 ? t.patch.next_offset : t.patch.offset;
    const int array = sum.out < 0 ? t.stage.output : sum.out;
    for (int v = 0; v < t.plan.transported; ++v)
      t.space.upcoming.push_back(&arrays.state[array].view()(v, offset));
    for (int v = 0; v < 4 && arrays.totals[array].bytes() > 0; ++v)
      t.space.upcoming.push_back(&arrays.totals[array].view()(v, offset));
  }
  return t.space.upcoming;
}

/// A forcing works on the stage's own field, which only the solve has shown.
bool follow_forcing(const TileStage& t, const kernels::SolveTask& task, const View& start) {
  if (!t.plan.has_totals() || task.tau == 0 || !t.plan.run.problem->has_forcing()) return false;
  const View work = t.space.forcing.from(t.plan.totals);
  kernels::add(t.cells(), 4, start.from(t.plan.totals), -task.tau, work);
  kernels::total_rates(t.physics().kappa, t.cells(), task.primitives, t.space.forcing, work);
  kernels::add(t.cells(), 4, start.from(t.plan.totals), task.tau, work);
  return true;
}

/// In a very strong field the Lorentz forces of earlier stages dwarf the fluids' momenta, and with
/// negative weights their work can leave even a repaired cell without a solution. Its fluids then
/// start from the step's first state, at the stage's masses, and the totals give them the rest.
bool forget_earlier_stages(const TileStage& t, const View& start) {
  if (!t.plan.has_totals()) return false;
  const ConstView first = t.array(Schedule::state);
  const bool each_alone = t.dt() < tuning::short_step * t.plan.transport_step();
  bool found = false;
  for_each_cell(t.tile(), [&](const Index& cell) {
    if (t.space.failed(0, cell) == 0 || !t.context.marks.has(t.patch, cell)) return;
    const Vec3 b = vector_at(first.from(slot::b), cell);
    const double fluids = first(slot::ion + 4, cell) + first(slot::electron + 4, cell);
    for (const int mass : {slot::ion, slot::electron}) {
      const double energy = each_alone ? first(mass + 4, cell) : fluids;
      if (!(dot(b, b) > tuning::dominant_field * t.physics().kappa * energy)) continue;
      for (int v = mass + 1; v < mass + 5; ++v)
        start(v, cell) = first(v, cell) * (start(mass, cell) / first(mass, cell));
      found = true;
    }
  });
  return found;
}

/// Says whether every cell has a solution.
bool solve_coupling(const TileStage& t, const View& start, const View& solution) {
  const Resistivity& resistivity = t.context.resistivity;
  const double time = t.time(t.stage.source_time);
  const double tau = t.stage.implicit * t.dt();
  const ConstView before = t.stage.input < 0 ? ConstView{} : t.input();
  const View source =
      t.stage.input < 0 ? t.of(t.context.arrays.first_source.view()) : t.space.solved;
  const kernels::SolveTask task{
      .physics = t.physics(),
      .tau = tau,
      .cells = t.cells(),
      .start = start,
      .primitives = solution,
      .totals = t.plan.totals,
      .debt = t.plan.debt,
      .resistivity = tau > 0 ? resistivity.on(t.patch, time, before, t.space) : ConstView{},
      .background = t.background(),
      .gauss_share = t.gauss_share(),
      .electron_heat_share = t.plan.run.settings.electron_heat_share,
      .source = tau == 0 || t.stage.last ? View{} : source,
      .failed = t.space.failed,
      .upcoming = upcoming(t),
      .upcoming_strides = t.array(Schedule::state),
      .lapse = t.lapse()};
  auto failed = kernels::solve_implicit(task);
  const auto solve_again = [&] {
    kernels::clear(t.cells(), 1, t.space.failed);
    failed = kernels::solve_implicit(task);
  };
  if (failed && forget_earlier_stages(t, start)) solve_again();
  const bool law_moved = resistivity.follow_current(t.tile(), time, task, t.space);
  if (follow_forcing(t, task, start) || law_moved) solve_again();
  if (t.plan.has_totals() && resistivity.settle(t.tile(), time, task, t.space)) solve_again();
  if (share_heat(t, start, solution)) solve_again();
  if (failed) t.result.note(*failed, t.tile(), start, "has no implicit solution");
  return !failed;
}

/// Turns the last stage's solution into the new conserved state.
void end_step(const TileStage& t, const ConstView& start, const View& state) {
  const ConstView solution = t.space.solution;
  kernels::adopt_solution(t.physics(), t.cells(), solution, start, state);
  if (t.plan.has_totals())
    kernels::close_totals(t.physics().kappa, t.cells(), start.from(t.plan.totals), state,
                          t.plan.debt);
  if (!t.context.attempt.track_ampere) return;
  kernels::add_current(t.physics(), t.stage.implicit * t.dt(), t.tile(), solution, t.lapse(),
                       t.of(t.context.arrays.impulse_after(t.stage.index)));
}

}  // namespace

void test_sum(const TileStage& t, const ConstView& start) {
  if (t.stage.input < 0 || !t.context.repair.tests(t.stage, t.context.attempt.retry).sum ||
      !kernels::find_inadmissible(t.cells(), start)) {
    return;
  }
  flag_inadmissible(t.tile(), start, t.space.troubled);
  t.result.marked += t.context.marks.mark(t.patch, t.space.troubled);
}

void solve(const TileStage& t, const View& start, Sums& sums) {
  const Timed timed(t.space, t.solves() ? Kernel::implicit : Kernel::recovery);
  const View output = t.array(t.stage.output);
  const bool solves = t.solves();
  bool sound = !solves || solve_coupling(t, start, t.stage.last ? t.space.solution : output);
  if (solves && t.stage.last) end_step(t, start, output);
  copy_extras(t.plan, t.cells(), start, output);

  if (t.stage.last || !solves) {
    const ConstView state = t.stage.last ? output : start;
    const auto failed = t.stage.last ? kernels::find_inadmissible(t.cells(), state)
                                     : kernels::recover(t.physics(), t.cells(), state, output, -1);
    if (failed) {
      t.result.note(*failed, t.tile(), state);
      flag_inadmissible(t.tile(), state, t.space.failed);
      sound = false;
    }
  }
  // Evaluating the source again would amplify rounding by the stiffness.
  if (t.stage.implicit > 0)
    sums.add_solved(t.space.solved, &StagePlan::Sum::source, t.stage.implicit);
  if (sound) return;
  for_each_cell(t.tile(), [&](const Index& cell) {
    if (std::exchange(t.space.failed(0, cell), 0) != 0)
      t.result.failed_cells.push_back(plus(t.first, cell));
  });
}

void recover(const Plan& plan, const Tile& tile, const ConstView& conserved, const View& primitives,
             Workspace& space, TileResult& result) {
  const Timed timed(space, Kernel::recovery);
  copy_extras(plan, tile.cells, conserved, primitives);
  const int tracers = plan.tracers();
  kernels::copy(tile.cells, tracers, primitives.from(-tracers), conserved.from(-tracers));
  if (const auto failed =
          kernels::recover(plan.physics(), tile.cells, conserved, primitives, plan.debt))
    result.note(*failed, tile, conserved);
}

}  // namespace relplasma
