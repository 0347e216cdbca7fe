#include "solver/stepping/tracers.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "parallel/communicator.hpp"
#include "relplasma/tracers.hpp"
#include "solver/stepping/tile_stage.hpp"

namespace relplasma {
namespace {

/// out = base + the weights times the total mass flux of the stage, and of its costly flux.
void add_mass_flux(const TileStage& t, int axis, const Index& faces, const ConstView& base,
                   const View& out, double weight, double costly_weight) {
  const double unit = t.dt() * t.plan.cell.area_per_volume(axis);
  const auto &flux = t.space.flux, &costly = t.space.costly_flux;
  const std::array<kernels::Term, 4> terms{{{flux[0][axis], 0, 1},
                                            {flux[1][axis], 0, 1},
                                            {costly[0][axis], 0, 1},
                                            {costly[1][axis], 0, 1}}};
  if (base.data == nullptr) kernels::clear(faces, 1, out.from(axis));
  const kernels::Sum sum{
      (base.data != nullptr ? base : out).from(axis),
      out.from(axis),
      {unit * weight, unit * weight, unit * costly_weight, unit * costly_weight}};
  kernels::combine(faces, 0, 1, std::span(terms).first(costly_weight != 0 ? 4 : 2), {&sum, 1});
}

}  // namespace

Tracers::Tracers(const Plan& plan, TileTeam& team, Halo& halo, const Sides& sides,
                 const BodyRegion& body)
    : plan_(plan),
      team_(team),
      halo_(halo),
      sides_(sides),
      body_(body),
      values_(plan, team),
      overdrafts_(plan, team, halo),
      findings_(team.patches().size()) {
  if (plan.tracers() == 0) return;
  const auto allocate = [&](Field& array, int variables) {
    Field::Shape shape = plan.shape(variables);
    shape.padded_ghosts = true;
    array = Field(shape);
    on_tiles([&](const Patch& patch) {
      kernels::clear(patch.tile.cells, variables, array.view().shifted(patch.offset));
    });
  };
  flows_.resize(plan.schedule.storage == Storage::separate ? 2 : 1);
  for (Field& array : flows_) allocate(array, plan.dimension());
  for (Field* array : {&first_flow_, &courants_, &corrections_}) allocate(*array, plan.dimension());
  for (Field* array : {&early_, &added_}) allocate(*array, 1);
  allocate(carrier_, kernels::carrier::count);
  allocate(allowed_, 2);
}

Index Tracers::own_faces(const Patch& patch, int axis) const {
  const bool last = patch.offset[axis] + patch.tile.cells[axis] == plan_.domain.cells[axis];
  return last ? patch.tile.faces(axis) : patch.tile.cells;
}

kernels::MassFlow Tracers::flow_on(const Patch& patch) const {
  return {sides_.shape(patch), flow_after(plan_.schedule.stages.back().index).shifted(patch.offset),
          first_flow_.view().shifted(patch.offset)};
}

void Tracers::fill_ghosts(const View& variable) {
  const Domain& domain = plan_.domain;
  halo_.fill(variable, 1, false, [&](int axis, int end, int layer) {
    const auto index = [&](int n) { return end == 0 ? -n : domain.cells[axis] - 1 + n; };
    copy_layer(domain, variable, 0, axis, index(layer), index(1 - layer), 1);
  });
}

void Tracers::begin_step(const View& state) {
  for (int n = 0; n < plan_.tracers(); ++n) fill_ghosts(state.from(tracer_slot(n)));
}

void Tracers::follow(const TileStage& t) const {
  if (plan_.tracers() == 0) return;
  const Timed timed(t.space, Kernel::tracers);
  if (t.stage.input >= 0) add_flow(t);
  if (!plan_.run.sources.empty() && !t.stage.last) foresee_for_sources(t);
}

void Tracers::add_flow(const TileStage& t) const {
  const int stage = t.stage.index;
  const double held = t.holds_flux() ? 1 : 0;
  const ConstView so_far = stage > 1 ? t.of(flow_after(stage - 1)) : View{};
  for (int axis = 0; axis < plan_.dimension(); ++axis) {
    const Index faces = own_faces(t.patch, axis);
    add_mass_flux(t, axis, faces, so_far, t.of(flow_after(stage)),
                  t.stage.sums.back().transport - held, held);
    if (stage == 1) add_mass_flux(t, axis, faces, {}, t.of(first_flow_.view()), 1 - held, held);
  }
}

// With the values of the step's start, a source would lag behind its material.
void Tracers::foresee_for_sources(const TileStage& t) const {
  const int count = plan_.tracers();
  const ConstView state = t.array(Schedule::state);
  const View out = t.array(t.stage.output);
  if (t.stage.input < 0)
    return kernels::copy(t.cells(), count, out.from(-count), state.from(-count));
  const View flow = t.space.scratch, courants = flow.from(3);
  for (int axis = 0; axis < plan_.dimension(); ++axis)
    add_mass_flux(t, axis, t.tile().faces(axis), {}, flow, 1, 0);
  kernels::find_courants({t.shape(), flow, flow}, state, courants);
  for (int n = 0; n < count; ++n) {
    kernels::foresee_tracer(t.tile(), courants, state.from(tracer_slot(n)), t.stage.sums[0].held,
                            values_.range(n), out.from(tracer_slot(n)));
  }
}

void Tracers::advance(const ConstView& before, const View& after, double time, double dt) {
  if (plan_.tracers() == 0) return;
  const bool overdrawn = survey(before, after);
  for (int n = 0; n < plan_.tracers(); ++n)
    move(n, before.from(tracer_slot(n)), after.from(tracer_slot(n)), time + dt / 2, overdrawn);
  if (body_.present()) renew_body(after, time + dt);
}

void Tracers::renew_body(const View& state, double time) {
  on_tiles([&](const Patch& patch) {
    body_.for_each_inside(patch, [&](const Index& cell, auto) {
      for (int n = 0; n < plan_.tracers(); ++n) {
        state(tracer_slot(n), plus(patch.offset, cell)) =
            values_.entering(n, patch, patch.tile.center(cell), time);
      }
    });
  });
  values_.gather();
}

bool Tracers::survey(const ConstView& before, const ConstView& after) {
  const bool has_sources =
      !plan_.run.sources.empty() || plan_.run.problem->has_forcing() || body_.present();
  halo_.exchange(flow_after(plan_.schedule.stages.back().index), plan_.dimension());
  on_tiles([&](const Patch& patch) {
    const Index& at = patch.offset;
    const kernels::MassFlow flow = flow_on(patch);
    const View carrier = carrier_.view().shifted(at);
    kernels::CarrierFindings& found = findings_[patch.number];
    if (found.supplied) kernels::clear(patch.tile.cells, 1, added_.view().shifted(at));
    found =
        kernels::survey_carrier(flow, before.shifted(at), after.shifted(at), has_sources, carrier);
    overdrafts_.find(patch, flow, carrier, found.overdrawn);
    kernels::find_courants(flow, before.shifted(at), courants_.view().shifted(at));
  });
  halo_.exchange(courants_.view(), plan_.dimension());
  return world::any(std::ranges::any_of(findings_, &kernels::CarrierFindings::overdrawn));
}

void Tracers::find_added(int tracer, const Patch& patch, const ConstView& own, double time) {
  const Tile& tile = patch.tile;
  const View added = added_.view().shifted(patch.offset);
  const auto add = [&](const Index& cell, double mass, const Vec3& position) {
    added(0, cell) += mass * (values_.entering(tracer, patch, position, time) - own(0, cell));
  };
  for (const auto& side : sides_)
    side->for_each_face(tile, [&](const Index& face) { added(0, side->beside(face)) = 0; });
  if (findings_[patch.number].supplied) {
    const ConstView supplied = carrier_.view().from(kernels::carrier::supplied);
    for_each_cell(tile, [&](const Index& cell) {
      added(0, cell) = 0;
      if (const double mass = supplied(0, plus(patch.offset, cell)); mass > 0)
        add(cell, mass, tile.center(cell));
    });
  }
  const kernels::MassFlow flow = flow_on(patch);
  for (const auto& side : sides_) {
    if (side->traits().is_symmetry) continue;
    const int axis = side->axis();
    // Just outside, so that a formula can tell what enters from what is there.
    const double outside =
        tile.mesh.coordinate(axis, side->end() * tile.mesh.cells[axis] + 1e-6 * side->outward());
    side->for_each_face(tile, [&](const Index& face) {
      const double inwards = -side->outward() * flow.whole(axis, face);
      if (!(inwards > 0)) return;
      const Index cell = side->beside(face);
      Vec3 position = tile.center(cell);
      position[axis] = outside;
      add(cell, density_per_flow(flow.cells, axis, cell) * inwards, position);
    });
  }
}

void Tracers::move(int tracer, const ConstView& before, const View& after, double time,
                   bool overdrawn) {
  const auto task_on = [&](const Patch& patch) {
    const auto of = [&](const auto& view) { return view.shifted(patch.offset); };
    return kernels::TracerTask{.flow = flow_on(patch),
                               .carrier = of(carrier_.view()),
                               .courants = of(courants_.view()),
                               .tracer = of(before),
                               .early = of(early_.view()),
                               .added = of(added_.view()),
                               .leaving = of(overdrafts_.leaving()),
                               .corrections = of(corrections_.view()),
                               .allowed = of(allowed_.view()),
                               .out = of(after),
                               .range = values_.range(tracer)};
  };
  on_tiles([&](const Patch& patch) {
    const kernels::TracerTask task = task_on(patch);
    kernels::foresee_tracer(patch.tile, task.courants, task.tracer, 1.0 / 3, {-HUGE_VAL, HUGE_VAL},
                            early_.view().shifted(patch.offset));
    find_added(tracer, patch, task.tracer, time);
  });
  values_.gather();
  fill_ghosts(early_.view());
  on_tiles([&](const Patch& patch) {
    const kernels::TracerTask task = task_on(patch);
    for (int axis = 0; axis < plan_.dimension(); ++axis)
      kernels::find_corrections(task, axis, own_faces(patch, axis));
    for (const auto& side : sides_) {
      side->for_each_face(patch.tile,
                          [&](const Index& face) { task.corrections(side->axis(), face) = 0; });
    }
  });
  if (overdrawn) overdrafts_.settle(before, added_.view(), values_.range(tracer));
  on_tiles([&](const Patch& patch) { kernels::step_upwind(task_on(patch)); });
  if (overdrawn) overdrafts_.clear();
  halo_.exchange(allowed_.view(), 2);
  on_tiles([&](const Patch& patch) { kernels::add_corrections(task_on(patch)); });
}

void Tracers::mix(const View& state, const Patch& patch, const Index& cell, double share,
                  double time) {
  for (int n = 0; n < plan_.tracers(); ++n) {
    double& value = state(tracer_slot(n), plus(patch.offset, cell));
    value = std::lerp(value, values_.entering(n, patch, patch.tile.center(cell), time), share);
  }
}

std::vector<double> Tracers::masses(const ConstView& state) {
  std::vector<double> masses(plan_.tracers());
  if (masses.empty()) return masses;
  std::vector<long double> by_tile(team_.patches().size());
  for (int n = 0; n < plan_.tracers(); ++n) {
    on_tiles([&](const Patch& patch) {
      const CurvedCells cells = sides_.shape(patch);
      const ConstView u = state.shifted(patch.offset);
      long double sum = 0;
      for_each_cell(patch.tile, [&](const Index& cell) {
        if (body_.contains(plus(patch.offset, cell))) return;
        sum += (u(slot::ion, cell) + u(slot::electron, cell)) * u(tracer_slot(n), cell) *
               (cells.flat() ? 1 : cells.metric(metric::share, cell));
      });
      by_tile[patch.number] = sum;
    });
    masses[n] = plan_.cell.volume() *
                static_cast<double>(std::accumulate(by_tile.begin(), by_tile.end(), 0.0L));
  }
  world::sum(masses);
  return masses;
}

std::size_t Tracers::bytes() const {
  std::size_t sum = overdrafts_.bytes();
  for (const Field& array : flows_) sum += array.bytes();
  for (const Field* array :
       {&first_flow_, &carrier_, &courants_, &early_, &added_, &corrections_, &allowed_})
    sum += array->bytes();
  return sum;
}

}  // namespace relplasma
