#include "solver/tile_sweep.hpp"

#include "kernels/source.hpp"
#include "kernels/totals.hpp"
#include "solver/wall_force.hpp"

namespace relplasma {
namespace {

std::optional<Failure> describe(const std::optional<kernels::FailedCell>& failed, const Tile& tile,
                                const ConstView& state, bool in_solve) {
  if (!failed) return std::nullopt;
  Failure failure{.cell = tile.in_mesh(failed->cell),
                  .species = failed->species,
                  .in_solve = in_solve,
                  .b = vector_at(state.from(slot::b), failed->cell),
                  .e = vector_at(state.from(slot::e), failed->cell)};
  for (int v = 0; v < 5; ++v)
    failure.state[v] = state(slot::fluid(failed->species) + v, failed->cell);
  return failure;
}

void copy_extras(const Plan& plan, const Index& cells, const ConstView& from, const View& to) {
  kernels::assign(cells, plan.transported - slot::extra, to.from(slot::extra), 1,
                  from.from(slot::extra));
}

}  // namespace

std::optional<Failure> recover_tile(const Plan& plan, const Tile& tile, const ConstView& conserved,
                                    const View& primitives, Workspace& space) {
  const Timed timed(space, Kernel::recovery);
  copy_extras(plan, tile.cells, conserved, primitives);
  const auto failed = kernels::recover(plan.physics(), tile.cells, conserved, primitives);
  if (plan.totals >= 0) kernels::set_specific_debt(tile.cells, conserved, plan.totals, primitives);
  return describe(failed, tile, conserved, false);
}

TileSweep::TileSweep(const SweepContext& context, const Patch& patch, Workspace& space)
    : context_(context),
      plan_(context.plan),
      sweep_(context.sweep),
      patch_(patch),
      tile_(patch.tile),
      cells_(patch.tile.cells),
      space_(space),
      shares_(context.ledger.shares(patch, context.sweep.index)) {}

void TileSweep::fluid_fluxes(int s, const kernels::FaceFluxes& flux, Upcoming upcoming) const {
  const Timed timed(space_, Kernel::fluid_flux);
  plan_.run.fluid->face_fluxes({tile_, plan_.physics().species(s).gamma,
                                array(sweep_.input).from(slot::fluid(s)), flux, space_.plugin,
                                upcoming});
}

void TileSweep::settle_fluxes(int s, const kernels::FaceFluxes& flux) const {
  const ConstView primitives = array(sweep_.input);
  {
    const Timed timed(space_, Kernel::repair);
    const bool by_step = plan_.repairs_steps();
    context_.repair.replace_fluxes(patch_, by_step ? array(plan_.schedule.primitives) : primitives,
                                   s, flux);
    if (!by_step && plan_.run.settings.robustness.repair)
      context_.repair.guard_boundaries(tile_, primitives, s, flux);
  }
  close_walls(plan_, tile_, flux);
  if (!plan_.periodic())
    shares_[Ledger::outflow] += transport_span() * boundary_outflow(plan_, tile_, flux, 4);
  if (!flux_current()) return;
  const Timed timed(space_, Kernel::combine);
  if (s == 0) kernels::clear(cells_, plan_.dimension(), space_.excess);
  kernels::add_flux_excess(plan_.physics().kappa * plan_.physics().species(s).charge_to_mass, tile_,
                           primitives.from(slot::fluid(s)), flux, space_.excess);
}

void TileSweep::field_rates(Upcoming upcoming) const {
  const ConstView primitives = array(sweep_.input);
  if (context_.track_ampere) track_impulse();
  const Timed timed(space_, Kernel::maxwell);
  const MaxwellScheme& scheme = *plan_.run.maxwell;
  if (scheme.cleans_gauss_law()) {
    kernels::set_charge(plan_.physics(), {0, 0, 0}, cells_, primitives, space_.plasma);
    if (context_.background.present())
      kernels::add(cells_, 1, space_.plasma, plan_.physics().kappa, context_.background.on(patch_));
    kernels::set_stiffness(plan_.physics(), plan_.schedule.most_implicit * context_.dt, cells_,
                           primitives, space_.plasma.from(1));
  }
  scheme.field_rates({tile_, primitives.from(slot::b), space_.plasma, space_.field_rates,
                      space_.plugin, upcoming});
  if (flux_current()) {
    kernels::add(cells_, plan_.dimension(), space_.field_rates.from(slot::e - slot::b), -1,
                 space_.excess);
  }
  if (!plan_.periodic() && plan_.totals < 0) {
    shares_[Ledger::outflow] += transport_span() * poynting_outflow(plan_, tile_, primitives);
  }
}

void TileSweep::track_impulse() const {
  const Timed timed(space_, Kernel::history);
  const View sum = impulse(sweep_.index);
  const bool first = sweep_.index == 1;
  kernels::assign(cells_, plan_.dimension(), sum, first ? -1 : 1,
                  first ? array(0).from(slot::e) : impulse(sweep_.index - 1));
  kernels::add_current(plan_.physics(), context_.dt * sweep_.sums.back().source, tile_,
                       array(sweep_.input), sum);
  if (flux_current()) kernels::add(cells_, plan_.dimension(), sum, transport_span(), space_.excess);
}

bool TileSweep::flag_inadmissible(const ConstView& state) const {
  if (!kernels::find_inadmissible(cells_, state)) return false;
  for_each_cell(tile_, [&](const Index& cell) {
    if (kernels::find_inadmissible({1, 1, 1}, state.shifted(cell))) space_.troubled(0, cell) = 1;
  });
  return true;
}

int TileSweep::mark_troubled() const {
  const Timed timed(space_, Kernel::repair);
  return context_.repair.mark(patch_, space_.troubled);
}

kernels::SolveTask TileSweep::solve_task(const ConstView& start) const {
  kernels::SolveTask task{plan_.physics(), sweep_.implicit * context_.dt, cells_, start,
                          sweep_.last ? space_.solution : array(sweep_.output)};
  task.electron_heat_share = plan_.run.settings.electron_heat_share;
  return task;
}

std::optional<Failure> TileSweep::adopt(const kernels::SolveTask& task,
                                        const std::optional<kernels::FailedCell>& failed) const {
  const Timed timed(space_, Kernel::implicit);
  const View output = array(sweep_.output);
  // The step repair needs every failed cell, whichever tile it is in.
  if (failed && !(sweep_.last && plan_.repairs_steps()))
    return describe(failed, tile_, task.start, true);
  if (!sweep_.last) {
    copy_extras(plan_, cells_, task.start, output);
    return std::nullopt;
  }
  const std::optional<Failure> unsolved = describe(failed, tile_, task.start, true);
  kernels::adopt_solution(plan_.physics(), cells_, task.primitives, output);
  if (plan_.totals >= 0) kernels::close_totals(plan_.physics().kappa, cells_, output, plan_.totals);
  if (context_.track_ampere)
    kernels::add_current(plan_.physics(), task.tau, tile_, task.primitives, impulse(sweep_.index));
  return unsolved ? unsolved : check_new_state();
}

std::optional<Failure> TileSweep::finish_explicit(const ConstView& start) const {
  if (!sweep_.last) return recover_tile(plan_, tile_, start, array(sweep_.output), space_);
  const Timed timed(space_, Kernel::combine);
  return check_new_state();
}

std::optional<Failure> TileSweep::check_new_state() const {
  const ConstView state = array(sweep_.output);
  return describe(kernels::find_inadmissible(cells_, state), tile_, state, false);
}

}  // namespace relplasma
