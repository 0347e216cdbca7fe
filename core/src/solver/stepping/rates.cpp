#include "solver/stepping/rates.hpp"

#include <fmt/format.h>

#include <cmath>

#include "kernels/coupling/source.hpp"
#include "kernels/field/curved_field.hpp"
#include "kernels/field/divergence_drift.hpp"
#include "kernels/fluid/curved_fluids.hpp"
#include "kernels/fluid/fluxes.hpp"
#include "kernels/fluid/plugin_rates.hpp"
#include "kernels/fluid/totals.hpp"
#include "kernels/fluid/troubled.hpp"
#include "kernels/measuring/measure.hpp"
#include "solver/mesh/problem_states.hpp"
#include "solver/stepping/heating.hpp"
#include "solver/stepping/source_steps.hpp"

namespace relplasma {
namespace {

using Weights = StagePlan::Sum;

void set_fluid_rates(const TileStage& t, const ConstView& forced) {
  Workspace& space = t.space;
  const Timed timed(space, Kernel::combine);
  if (t.plan.curved()) {
    const bool holds = t.holds_flux();
    kernels::CurvedRatesTask task{t.shape(),
                                  t.physics(),
                                  forced,
                                  t.of(space.flux),
                                  space.transport,
                                  t.of(holds ? space.costly_flux : space.flux),
                                  holds ? space.held : View{}};
    kernels::curved_rates(task);
    task.primitives = t.input();
    return kernels::match_gravity(task);
  }
  for (const int s : {0, 1}) {
    const View rates = space.transport.from(slot::fluid(s));
    kernels::flux_rates(t.tile(), t.of(space.flux[s]), 5, rates, {}, 0);
    if (!t.holds_flux()) continue;
    kernels::flux_rates(t.tile(), t.of(space.costly_flux[s]), 5, space.held.from(slot::fluid(s)),
                        rates, -1);
  }
}

void keep_marked_warm(const TileStage& t, const ConstView& forced) {
  if (forced.data != t.space.repaired.data) return;
  const Timed timed(t.space, Kernel::repair);
  kernels::keep_marked_warm(t.shape(), t.physics(), t.dt(), t.marked_state(),
                            forced.from(slot::extra), t.space.transport);
}

void test_drain(const TileStage& t) {
  if (!t.context.repair.tests(t.stage, t.context.attempt.retry).drain) return;
  Workspace& space = t.space;
  const Timed timed(space, Kernel::repair);
  if (kernels::find_drained(t.physics(), t.cells(), t.input(), space.transport,
                            t.holds_flux() ? space.held : View{}, t.dt(), space.troubled)) {
    t.result.marked += t.context.marks.mark(t.patch, space.troubled);
  }
}

void add_total_rates(const TileStage& t, const ConstView& field_rates) {
  const Timed timed(t.space, Kernel::totals);
  const double kappa = t.physics().kappa;
  const View out = t.space.transport.from(t.plan.totals);
  if (t.plan.curved()) {
    kernels::curved_total_rates(t.shape(), t.space.transport, t.space.field_totals.shifted(t.first),
                                t.of(t.space.debt_flux), out);
  } else {
    kernels::field_total_rates({t.tile(), kappa, t.plan.face_stencil(), t.input(),
                                t.space.transport, field_rates.from(slot::b),
                                t.plan.external_in(t.input()), t.gauss_share(), out});
    kernels::flux_rates(t.tile(), t.of(t.space.debt_flux), 1, out, out, 1);
  }
  if (!t.holds_flux()) return;
  // Of the held rates, those of the field are zero.
  kernels::total_rates(kappa, t.cells(), t.input(), t.space.held, t.space.held.from(t.plan.totals));
}

void drift_monopoles(const TileStage& t, const View& field_rates) {
  const auto near = t.context.sides.near_open_side(t.patch);
  if (!near) return;
  const Timed timed(t.space, Kernel::maxwell);
  const double power = kernels::drift_monopoles(
      {t.shape(), t.physics().kappa, *near, t.input(),
       t.plan.absorbed >= 0 ? t.input().from(t.plan.absorbed) : ConstView{},
       field_rates.from(slot::b),
       t.plan.has_totals() ? t.space.transport.from(t.plan.totals) : View{}});
  t.shares[Ledger::outflow] -= t.transport_span() * t.plan.cell.volume() * power;
}

void require_finite(const NamedSource& source, const Tile& tile, double time,
                    const ConstView& rates) {
  for_each_cell(tile, [&](const Index& cell) {
    for (int v = 0; v < slot::extra; ++v) {
      if (std::isfinite(rates(v, cell)) || (v >= slot::b && v < slot::e)) continue;
      throw SolutionError(fmt::format("the source {} gives a rate of {} in {}, t = {:.9g}",
                                      source.name, rates(v, cell),
                                      describe_cell(tile.mesh, tile.in_mesh(cell)), time));
    }
  });
}

/// Adds the rates of the case's source `n` to those of the transport, whose weights they share.
kernels::PluginYield add_plugin(const TileStage& t, std::size_t n, const ConstView& forced) {
  const NamedSource& source = t.plan.run.sources[n];
  const BodyRegion& body = t.context.body.region();
  const double time = t.time(t.stage.input_transport_time);
  const View given = t.space.one_source;
  body.for_each_outside(t.patch, 0, [&](const Patch& own, const Index& first) {
    kernels::clear(own.tile.cells, slot::extra, given.shifted(first));
    source.plugin->rates({own.tile, time, forced.shifted(first), given.shifted(first)});
  });
  body.clear(t.patch, slot::extra, given);
  const kernels::PluginYield yield = kernels::add_plugin_rates(
      {t.shape(), t.physics(), forced, t.input(), given, t.space.transport,
       t.space.field_rates.shifted(t.first).from(slot::e),
       t.plan.has_totals() ? t.space.transport.from(t.plan.totals) : View{},
       t.plan.external >= 0 ? t.space.outside.from(t.plan.external) : View{},
       t.plan.run.settings.electron_heating.on() ? t.space.outside : View{}});
  if (!yield.finite) require_finite(source, t.tile(), time, given);

  const double most = unsurprising_rate(t.plan, t.dt(), t.context.attempt.source_rates[n]);
  if (!(yield.fastest_change > most)) return yield;
  // The source has the last word, as it may know that so great a change does no harm.
  body.for_each_outside(t.patch, 0, [&](const Patch& own, const Index& first) {
    const double rate = checked_rate(source, own.tile, forced.shifted(first), time);
    if (rate > most) t.result.source_rate = std::max(t.result.source_rate, rate);
  });
  return yield;
}

/// What a layer has taken from B has a divergence, which damping would spread into the interior.
void keep_absorbed_divergence(const TileStage& t) {
  const View part = t.space.one_source, totals = t.space.scratch;
  kernels::clear(t.cells(), slot::extra, part);
  kernels::add_damping(t.shape(), -1, t.input().from(t.plan.absorbed), part.from(slot::b));
  kernels::add(t.cells(), 3, t.space.field_rates.shifted(t.first).from(slot::b), 1,
               part.from(slot::b));
  kernels::total_rates(t.physics().kappa, t.cells(), t.input(), part, totals);
  if (t.plan.has_totals())
    kernels::add(t.cells(), 4, t.space.transport.from(t.plan.totals), 1, totals);
  t.shares[Ledger::absorbed] -=
      t.transport_span() * (t.plan.curved()
                                ? kernels::integrate_energy(t.shape(), totals, totals.from(3))
                                : t.plan.cell.volume() * kernels::sum(t.cells(), 1, totals));
}

void set_forcing(const TileStage& t, double time, const ConstView& primitives, const View& rates) {
  kernels::clear(t.cells(), t.plan.summed, rates);
  if (!t.plan.run.problem->has_forcing()) return;
  t.plan.run.problem->forcing(t.tile(), time, rates);
  t.context.body.region().clear(t.patch, t.plan.summed, rates);
  if (t.plan.curved()) kernels::apply_lapse(t.shape(), slot::extra, rates);
  if (t.plan.external >= 0)
    kernels::add(t.cells(), t.plan.dimension(), rates.from(t.plan.external), 1,
                 rates.from(slot::e));
  if (t.plan.has_totals())
    kernels::total_rates(t.physics().kappa, t.cells(), primitives, rates,
                         rates.from(t.plan.totals));
}

}  // namespace

ConstView state_for_forces(const TileStage& t) {
  if (!t.plan.curved()) return t.input();
  const Box own{t.patch.offset, plus(t.patch.offset, t.cells())};
  const auto is_own = [&](const Index& place) { return own.contains(place); };
  const std::span<const Index> near = t.context.marks.near(t.patch);
  if (std::ranges::none_of(near, is_own)) return t.input();
  const Timed timed(t.space, Kernel::repair);
  const View state = t.space.repaired;
  const ConstView marked = t.marked_state();
  const int tracers = t.plan.tracers();
  kernels::copy(t.cells(), tracers + slot::extra, state.from(-tracers), t.input().from(-tracers));
  kernels::clear(t.cells(), 1, state.from(slot::extra));
  for (const Index& place : near) {
    if (!is_own(place)) continue;
    const Index cell = minus(place, t.patch.offset);
    state(slot::extra, cell) = 1;
    for (int v = 0; v < slot::extra; ++v) state(v, cell) = marked(v, cell);
  }
  return state;
}

void probe_drain(const TileStage& t) {
  const ConstView forced = state_for_forces(t);
  set_fluid_rates(t, forced);
  keep_marked_warm(t, forced);
  test_drain(t);
}

void add_transport(const TileStage& t, const ConstView& forced, Sums& sums) {
  Workspace& space = t.space;
  const View field_rates = space.field_rates.shifted(t.first);
  set_fluid_rates(t, forced);
  if (t.plan.has_totals()) add_total_rates(t, field_rates);
  drift_monopoles(t, field_rates);
  keep_marked_warm(t, forced);
  if (t.plan.curved()) {
    feed_adiabats(t, t.input(), space.transport, t.transport_span());
    if (t.holds_flux()) feed_adiabats(t, t.input(), space.held, t.dt());
  }
  sums.add(space.transport, &Weights::transport, t.dt(), 0, slot::b, 0);
  sums.add(field_rates, &Weights::transport, t.dt(), slot::b, t.plan.maxwell_end());
  if (t.holds_flux()) sums.add(space.held, &Weights::held, t.dt(), 0, slot::b, 0);
  if (t.drifts_gauss_error())
    sums.add(space.drift.shifted(t.first), &Weights::held, t.dt(), slot::e, slot::extra, 1);
  test_drain(t);
}

void add_outside(const TileStage& t, const ConstView& forced, Sums& sums) {
  const Plan& plan = t.plan;
  if (plan.run.sources.empty() && plan.absorbed < 0 && plan.external < 0) return;
  const Timed timed(t.space, Kernel::source);
  const View rates = t.space.outside;
  const int first_extra = plan.maxwell_end();
  if (plan.run.settings.electron_heating.on()) kernels::clear(t.cells(), slot::b, rates);
  kernels::clear(t.cells(), plan.transported - first_extra, rates.from(first_extra));
  std::size_t next_mass = Ledger::first_source + plan.run.sources.size();
  for (std::size_t n = 0; n < plan.run.sources.size(); ++n) {
    const kernels::PluginYield yield = add_plugin(t, n, forced);
    t.shares[Ledger::first_source + n] += t.transport_span() * yield.energy;
    if (plan.run.sources[n].plugin->changes_mass())
      t.shares[next_mass++] += t.transport_span() * yield.mass;
  }
  if (plan.absorbed >= 0) keep_absorbed_divergence(t);
  feed_adiabats(t, forced, rates, t.transport_span());
  spare_flooded_cells(t, forced, rates);
  if (plan.external >= 0) {
    // Damped as E is, so that the two divergences keep their difference.
    kernels::add_damping(t.shape(), 1, t.input().from(plan.external), rates.from(plan.external));
  }
  sums.add(rates, &Weights::transport, t.dt(), first_extra, plan.transported);
}

void add_input_source(const TileStage& t, Sums& sums) {
  if (!t.stage.adds_input_source) return;
  const Timed timed(t.space, Kernel::source);
  const bool solved = t.stage.input_implicit > 0;
  if (solved) {
    sums.add_solved(t.of(t.context.arrays.first_source.view()), &Weights::input_source,
                    t.stage.input_implicit);
    if (!t.plan.run.problem->has_forcing()) return;
  }
  const double time = t.time(t.stage.input_source_time);
  const View rates = t.space.input_source;
  set_forcing(t, time, t.input(), rates);
  sums.add(rates, &Weights::input_source, t.dt(), 0, t.plan.transported, 0);
  if (solved) return;
  kernels::add_source({t.physics(), t.cells(), t.input(), rates,
                       t.context.resistivity.on(t.patch, time, t.input(), t.space),
                       t.plan.run.settings.electron_heat_share,
                       t.plan.has_totals() ? rates.from(t.plan.totals + 1) : View{}, t.background(),
                       t.gauss_share(), t.lapse()});
}

void add_forcing(const TileStage& t, Sums& sums) {
  if (t.stage.implicit == 0 || !t.plan.run.problem->has_forcing()) return;
  const Timed timed(t.space, Kernel::source);
  set_forcing(t, t.time(t.stage.source_time),
              t.array(t.stage.input < 0 ? Schedule::primitives : t.stage.input), t.space.forcing);
  sums.add(t.space.forcing, &Weights::source, t.dt(), 0, t.plan.transported, 0);
}

}  // namespace relplasma
