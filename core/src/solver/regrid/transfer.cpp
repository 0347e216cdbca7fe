#include "solver/regrid/transfer.hpp"

#include <algorithm>
#include <tuple>

#include "relplasma/tracers.hpp"
#include "solver/mesh/field_sources.hpp"
#include "solver/regrid/plasma_response.hpp"

namespace relplasma::regridding {
namespace {

// A body's matter must not leak into the plasma where its staircase moves.
Remapped density_outside() { return {.limits = {.positive = true}, .hidden = 0}; }

std::pair<double, double> range_around(const Parts& parts, const ConstView& variable,
                                       const Index& cell) {
  double least = variable(0, cell), greatest = least;
  for (int axis = 0; axis < parts.plan.dimension(); ++axis) {
    for (const int step : {-1, 1}) {
      const Index other = parts.plan.domain.in_mesh(neighbour(cell, axis, step));
      if (!parts.box().contains(other) || parts.body.contains(other)) continue;
      least = std::min(least, variable(0, other));
      greatest = std::max(greatest, variable(0, other));
    }
  }
  return {least, greatest};
}

// How the area across each axis grows along that axis. B is remapped times this, so that a radial
// field keeps its flux exactly.
Vec3 spreading(const Parts& parts, const Index& cell) {
  const CurvedGrid& grid = parts.plan.grid();
  const Mesh& mesh = parts.mesh();
  Vec3 areas{1, 1, 1};
  for (int k = 0; k < mesh.dimension && grid.geometry() != nullptr; ++k) {
    if (k == grid.across_axis()) continue;
    Vec3 point = 0.5 * (mesh.lower + mesh.upper);
    point[k] = mesh.coordinate(k, cell[k] + 0.5);
    const Vec3 scale = grid.geometry()->metric(point).scale;
    areas[k] = scale[(k + 1) % 3] * scale[(k + 2) % 3];
  }
  return areas;
}

void set_vector(const std::array<Remapped*, 3>& vector, std::size_t n, const Vec3& value) {
  for (int k = 0; k < 3; ++k) vector[k]->values[n] = value[k];
}

}  // namespace

Carried needed_by_field(const Parts& parts, const ConstView& primitives,
                        const ConstView& fixed_charge, const Index& cell) {
  const Plan& plan = parts.plan;
  const MetricArrays& metrics = parts.metrics;
  const auto frame = [&](const Index& at) {
    return CellFrame{metrics.metric(at),
                     {metrics.width(0, at), metrics.width(1, at), metrics.width(2, at)}};
  };
  const Vec3 flow = flow_of(plan.physics(), state_at(primitives, cell));
  Carried needed = needed_sources(plan, frame(cell), flow, [&](int axis) {
    FormsRow row{};
    for (int n = 0; n < 5; ++n) {
      const Index at = neighbour(cell, axis, n - 2);
      row[n] = forms_along(axis, frame(at), vector_at(primitives.from(slot::b), at),
                           vector_at(primitives.from(slot::e), at), metrics.background(at));
      if (plan.external >= 0)
        row[n][0] -= metrics.section(axis, at) * primitives(plan.external + axis, at);
    }
    return centred_change(plan, row);
  });
  if (fixed_charge.data != nullptr) needed.charge -= fixed_charge(0, cell);
  return needed;
}

double declared_charge(const Parts& parts, const Index& cell) {
  const auto& declared = parts.plan.run.settings.background_charge;
  return declared ? declared(parts.mesh().center(cell)) : 0;
}

Transfer::Transfer(const Parts& from, const Parts& to, const ConstView& conserved,
                   const ConstView& primitives, const ConstView& fixed_charge)
    : remap_(from, to) {
  add_fluids(from, primitives);
  add_fields(from, primitives, fixed_charge);
  add_others(from, conserved);
  from.for_each_cell([&](const Index& cell, std::size_t n) {
    const Vec3 areas = spreading(from, cell);
    for (int k = 0; k < 3; ++k) b_[k]->values[n] *= areas[k];
  });
  remap_.run();
  to.for_each_cell([&](const Index& cell, std::size_t n) {
    const Vec3 areas = spreading(to, cell);
    for (int k = 0; k < 3; ++k) b_[k]->values[n] /= areas[k];
  });
}

Transfer::Vector Transfer::add_vector(Remapped like, Variable::Kind kind) {
  Vector vector{};
  for (int k = 0; k < 3; ++k) {
    like.variable = {.name = {}, .kind = kind, .component = k};
    vector[k] = &remap_.add(like);
  }
  return vector;
}

// The pressure takes the place of the energy, of which it may be less than the remap's error.
void Transfer::add_fluids(const Parts& from, const ConstView& primitives) {
  for (const int s : {0, 1}) {
    OneSpecies& own = species_[s];
    for (Remapped** density : {&own.mass, &own.pressure, &own.inertia, &own.energy,
                               &own.least_pressure, &own.greatest_pressure})
      *density = &remap_.add(density_outside());
    own.u = add_vector({.carrier = own.inertia, .hidden = 0});
    from.for_each_cell([&](const Index& cell, std::size_t n) {
      const Fluid fluid = fluid_at(primitives.from(slot::fluid(s)), cell);
      own.mass->values[n] = fluid.rho * fluid.lorentz();
      own.pressure->values[n] = fluid.p;
      own.inertia->values[n] = inertia_of(from.plan.physics().species(s), fluid);
      own.energy->values[n] = energy_of(from.plan.physics().species(s), fluid);
      set_vector(own.u, n, fluid.u);
      std::tie(own.least_pressure->values[n], own.greatest_pressure->values[n]) =
          range_around(from, primitives.from(slot::fluid(s) + 4), cell);
    });
  }
}

void Transfer::add_fields(const Parts& from, const ConstView& primitives,
                          const ConstView& fixed_charge) {
  // A linear scheme's field has no limiter, and one here would only make divergence and current.
  const Limits field{.bounded = !from.plan.stencil};
  b_ = add_vector({.limits = field}, Variable::Kind::axial_vector);
  e_ = add_vector({.limits = field});
  non_ideal_ = add_vector({.limits = field, .hidden = 0});
  charge_ = &remap_.add({.hidden = 0});
  current_ = add_vector({.hidden = 0});
  // Beside a body, the excess is its surface charge and current.
  excess_charge_ = &remap_.add({.hidden = BodyRegion::skin});
  excess_current_ = add_vector({.hidden = BodyRegion::skin});
  adopted_ = &remap_.add({});
  const Physics& physics = from.plan.physics();
  from.for_each_cell([&](const Index& cell, std::size_t n) {
    const State state = state_at(primitives, cell);
    set_vector(b_, n, state.b - from.metrics.background(cell));
    set_vector(e_, n, state.e);
    set_vector(non_ideal_, n, state.e + cross(flow_of(physics, state), state.b));
    const Carried own = carried_by(physics, state);
    const Carried needed = needed_by_field(from, primitives, fixed_charge, cell);
    charge_->values[n] = own.charge;
    set_vector(current_, n, own.current);
    excess_charge_->values[n] = own.charge - needed.charge;
    set_vector(excess_current_, n, own.current - needed.current);
    if (fixed_charge.data != nullptr)
      adopted_->values[n] = fixed_charge(0, cell) - declared_charge(from, cell);
  });
}

void Transfer::add_others(const Parts& from, const ConstView& conserved) {
  const Plan& plan = from.plan;
  const auto add = [&](const std::string& name, int variable, Remapped like, bool keeps_range) {
    Remapped& quantity = remap_.add(std::move(like));
    from.for_each_cell(
        [&](const Index& cell, std::size_t n) { quantity.values[n] = conserved(variable, cell); });
    others_[name] = &quantity;
    if (!keeps_range) return;
    quantity.limits.least = std::ranges::min(quantity.values);
    quantity.limits.greatest = std::ranges::max(quantity.values);
  };
  for (int v = slot::extra; v < plan.variables; ++v) {
    if (plan.absorbed >= 0 && v >= plan.absorbed && v < plan.absorbed + plan.dimension()) continue;
    const bool debt = v == plan.debt;
    add(plan.table[v].name, v,
        {.variable = plan.table[v],
         .limits = debt ? Limits{} : b_[0]->limits,
         .hidden = debt ? 0 : -1},
        debt);
  }
  if (plan.tracers() == 0) return;
  Remapped& mass = remap_.add(density_outside());
  for (std::size_t n = 0; n < mass.values.size(); ++n)
    mass.values[n] = species_[0].mass->values[n] + species_[1].mass->values[n];
  for (int n = 0; n < plan.tracers(); ++n) {
    add("tracer_" + plan.run.settings.tracers[n].name, tracer_slot(n),
        {.carrier = &mass, .hidden = 0}, true);
  }
}

State Transfer::state(std::size_t n) const {
  const auto fluid = [&](const OneSpecies& own) {
    Fluid result{own.mass->values[n], at(own.u, n), own.pressure->values[n]};
    result.rho /= result.lorentz();
    return result;
  };
  return {fluid(species_[0]), fluid(species_[1]), at(b_, n), at(e_, n)};
}

const Values* Transfer::other(const std::string& name) const {
  const auto found = others_.find(name);
  return found == others_.end() ? nullptr : &found->second->values;
}

}  // namespace relplasma::regridding
