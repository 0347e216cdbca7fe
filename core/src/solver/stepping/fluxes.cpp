#include "solver/stepping/fluxes.hpp"

#include "kernels/coupling/source.hpp"
#include "kernels/field/axis_field.hpp"
#include "kernels/field/curved_field.hpp"
#include "kernels/field/divergence_drift.hpp"
#include "kernels/fluid/charge_flux.hpp"
#include "kernels/fluid/curved_fluids.hpp"
#include "kernels/fluid/fluxes.hpp"
#include "kernels/fluid/steep_faces.hpp"
#include "kernels/fluid/totals.hpp"
#include "solver/stepping/background_books.hpp"
#include "solver/stepping/outflow.hpp"

namespace relplasma {
namespace {

bool has_flux_current(const Plan& plan) { return plan.run.settings.current == Current::flux; }

kernels::FluidFluxes costly_flux(const TileStage& t) {
  return t.of(t.plan.scheme().flux_once ? t.space.costly_flux : t.space.flux);
}

RoughFaces& rough_faces(const TileStage& t) { return t.context.arrays.held[t.patch.number].rough; }

/// The faces that need the costly flux; no data if all do.
ConstView wanted_faces(const TileStage& t) {
  if (!t.plan.scheme().flux_once || t.holds_flux()) return {};
  return rough_faces(t).faces().shifted(t.first);
}

/// What is needed after the fluxes of species `s`: more primitives, and half of what the stage's
/// own sum will touch.
Upcoming needed_after(const TileStage& t, int s, bool with_sum) {
  t.space.upcoming.clear();
  const auto add = [&](const ConstView& array, int first, int end, int step) {
    for (int v = first; v < end && array.data != nullptr; v += step)
      t.space.upcoming.push_back(array.at(v, 0, 0, 0));
  };
  add(t.input(), slot::fluid(s + 1), s == 0 ? slot::b : t.plan.variables, 1);
  if (!with_sum) return t.space.upcoming;
  add(t.array(t.stage.sums[0].base), s, t.plan.variables, 2);
  if (!t.solves()) add(t.array(t.stage.output), s, t.plan.variables, 2);
  if (t.stage.index == 1) add(t.of(t.context.arrays.first_source.view()), s, slot::extra, 2);
  return t.space.upcoming;
}

void carry_debt(const TileStage& t) {
  const Timed timed(t.space, Kernel::totals);
  kernels::FaceFluxes held;
  for (int axis = 0; axis < t.plan.dimension() && t.plan.scheme().flux_once; ++axis) {
    held[axis] = t.context.arrays.held[t.patch.number].mass.view().from(axis);
    if (!t.holds_flux()) continue;
    const auto& [ion, electron] = t.space.flux;
    const std::array<kernels::Term, 3> terms{
        {{ion[axis], 0, 1}, {t.space.costly_flux[1][axis], 0, 1}, {electron[axis], 0, 1}}};
    const kernels::Sum sum{t.space.costly_flux[0][axis], held[axis], {-1, 1, -1}};
    kernels::combine(t.tile().faces(axis), 0, 1, terms, {&sum, 1});
  }
  kernels::debt_fluxes(t.tile(), t.input().from(t.plan.debt), t.lapse(), t.space.flux, held,
                       t.space.debt_flux);
}

void track_impulse(const TileStage& t) {
  const Timed timed(t.space, Kernel::history);
  const Arrays& arrays = t.context.arrays;
  const View sum = t.of(arrays.impulse_after(t.stage.index));
  if (t.stage.index == 1) {
    kernels::clear(t.cells(), t.plan.dimension(), sum);
    kernels::add(t.cells(), t.plan.dimension(), sum, -1, t.array(Schedule::state).from(slot::e));
  } else {
    kernels::copy(t.cells(), t.plan.dimension(), sum,
                  t.of(arrays.impulse_after(t.stage.index - 1)));
  }
  kernels::add_current(t.physics(), t.dt() * t.stage.input_source_weight, t.tile(), t.input(),
                       t.lapse(), sum);
  if (has_flux_current(t.plan))
    kernels::add(t.cells(), t.plan.dimension(), sum, t.transport_span(), t.space.excess);
}

void curved_maxwell_rates(const TileStage& t) {
  const kernels::CurvedFieldTask task{t.shape(),
                                      t.physics().kappa,
                                      t.input(),
                                      t.plan.external_in(t.input()),
                                      t.gauss_share(),
                                      t.space.field_rates.from(slot::b),
                                      t.space.field_totals,
                                      t.space.scratch};
  const kernels::FieldGain gain = kernels::curved_field_rates(task);
  const bool has_body = t.context.body.region().present();
  t.shares[Ledger::outflow] -= t.transport_span() * (gain.whole - (has_body ? gain.stored : 0));
  kernels::damp_line_current(task, t.physics(), t.dt());
  count_field_outflow(t, {kernels::field_forms(task, 0), kernels::field_forms(task, 1),
                          kernels::field_forms(task, 2)});
  if (has_body) count_background(t, task, gain.stored);
}

void cheap_fluxes(const TileStage& t) {
  const Timed timed(t.space, Kernel::fluid_flux);
  for (const int s : {0, 1}) {
    kernels::central_fluxes(t.shape(), t.physics().species(s).gamma, t.input().from(slot::fluid(s)),
                            t.of(t.space.flux[s]), needed_after(t, s, false));
  }
  t.context.sides.close(t.tile(), t.of(t.space.flux));
}

void plugin_fluxes(const TileStage& t) {
  const Timed timed(t.space, Kernel::fluid_flux);
  const ConstView wanted = wanted_faces(t);
  for (const int s : {0, 1}) {
    FluxTask task{t.tile(), t.physics().species(s).gamma, t.input().from(slot::fluid(s)),
                  costly_flux(t)[s], t.space.scratch};
    if (wanted.data != nullptr) {
      t.plan.run.fluid->wanted_face_fluxes(task, wanted);
    } else {
      task.upcoming = needed_after(t, s, true);
      t.plan.run.fluid->face_fluxes(task);
    }
  }
  t.context.sides.close(t.tile(), costly_flux(t));
}

void match_charge(const TileStage& t) {
  if (!t.plan.scheme().charge_flux) return;
  const Timed timed(t.space, Kernel::charge_flux);
  const kernels::ChargeFluxTask task{
      t.shape(),       t.physics(),    t.input(), t.background(), t.plan.external_in(t.input()),
      t.space.scratch, wanted_faces(t)};
  kernels::find_charges(task);
  t.context.sides.continue_charge(task);
  kernels::match_charge_flux(task, costly_flux(t));
  if (!t.drifts_gauss_error() || !t.whole) return;
  kernels::drift_gauss_error(
      {task.cells, t.physics(), t.dt(),
       t.context.sides.open_axes().value_or(std::array<double, 3>{}), t.input(),
       task.scratch.from(kernels::moved::gauss), t.gauss_share(), t.space.drift.from(slot::e),
       t.plan.has_totals() ? t.space.drift.from(t.plan.totals + 1) : View{}});
  // Beside a body the error is its surface charge, which stays.
  const BodyRegion& body = t.context.body.region();
  body.clear_skin(t.patch, 3, t.space.drift.from(slot::e));
  if (t.plan.has_totals()) body.clear_skin(t.patch, 3, t.space.drift.from(t.plan.totals + 1));
}

void curve_fluxes(const TileStage& t) {
  if (!t.plan.curved()) return;
  const Timed timed(t.space, Kernel::fluid_flux);
  kernels::curve_fluxes(t.shape(), t.physics(), t.input(), wanted_faces(t), costly_flux(t),
                        t.space.scratch);
}

void costly_fluxes(const TileStage& t) {
  plugin_fluxes(t);
  match_charge(t);
  curve_fluxes(t);
}

void adopt_rough_faces(const TileStage& t) {
  const Timed timed(t.space, Kernel::fluid_flux);
  kernels::copy_rough_faces(t.tile(), rough_faces(t).faces().shifted(t.first), costly_flux(t),
                            t.of(t.space.flux));
}

void repair_fluxes(const TileStage& t) {
  const Timed timed(t.space, Kernel::repair);
  const auto repair = [&](const kernels::FluidFluxes& flux) {
    t.context.repair.mend(t.patch, t.marked_state(), flux);
    t.context.sides.limit(t.shape(), t.input(), flux);
  };
  repair(t.of(t.space.flux));
  if (t.holds_flux()) repair(costly_flux(t));
}

}  // namespace

void find_rough_faces(const TileStage& t) {
  if (!t.holds_flux()) return;
  const Timed timed(t.space, Kernel::fluid_flux);
  rough_faces(t).find(t.context.sides, t.physics(), t.dt(), t.input(), t.lapse(), t.space.scratch);
}

void fluid_fluxes(const TileStage& t) {
  const bool once = t.plan.scheme().flux_once;
  if (once) cheap_fluxes(t);
  if (!once || t.holds_flux()) costly_fluxes(t);
  const Box own{t.first, plus(t.first, t.cells())};
  for (const Box& rough : once ? rough_faces(t).parts() : std::span<const Box>{}) {
    // A rough face of this box may be covered by the cell beyond it.
    const Box near = overlap(grown(rough, t.plan.dimension(), t.whole ? 0 : 1), own);
    if (near.size() == 0) continue;
    const TileStage part = t.part({minus(near.begin, t.first), minus(near.end, t.first)});
    if (!t.holds_flux()) costly_fluxes(part);
    adopt_rough_faces(part);
  }
  repair_fluxes(t);
}

void carry_along(const TileStage& t) {
  if (t.plan.has_totals()) carry_debt(t);
  if (!t.plan.periodic()) count_fluid_outflow(t);
  if (has_flux_current(t.plan)) {
    const Timed timed(t.space, Kernel::combine);
    kernels::clear(t.cells(), t.plan.dimension(), t.space.excess);
    for (const int s : {0, 1}) {
      kernels::add_flux_excess(t.physics().kappa * t.physics().species(s).charge_to_mass, t.tile(),
                               t.input().from(slot::fluid(s)), t.space.flux[s], t.space.excess);
    }
  }
  if (t.context.attempt.track_ampere) track_impulse(t);
}

void maxwell_rates(const TileStage& t) {
  const Timed timed(t.space, Kernel::maxwell);
  if (t.plan.curved()) return curved_maxwell_rates(t);
  const ConstView fields = t.input().from(slot::b);
  const kernels::FieldForms forms{fields, fields, fields};
  if (!t.plan.periodic()) count_field_outflow(t, {forms, forms, forms});
  const MaxwellScheme& scheme = *t.plan.run.maxwell;
  const View plasma = t.space.plasma;
  if (scheme.cleans_gauss_law()) {
    kernels::set_charge(t.physics(), {0, 0, 0}, t.cells(), t.input(), plasma);
    if (t.background().data != nullptr)
      kernels::add(t.cells(), 1, plasma, t.physics().kappa, t.background());
    kernels::set_stiffness(t.physics(), t.plan.schedule.most_implicit * t.dt(), t.cells(),
                           t.input(), plasma.from(1));
  }
  scheme.field_rates({t.tile(), t.input().from(slot::b), plasma, t.space.field_rates.from(slot::b),
                      t.space.scratch});
  if (has_flux_current(t.plan))
    kernels::add(t.cells(), t.plan.dimension(), t.space.field_rates.from(slot::e), -1,
                 t.space.excess);
}

}  // namespace relplasma
