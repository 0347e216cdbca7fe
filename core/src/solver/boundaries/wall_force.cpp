#include "solver/boundaries/wall_force.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/combine.hpp"
#include "kernels/fluid/curved_fluids.hpp"
#include "kernels/tuning.hpp"
#include "solver/mesh/box.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {
namespace {

double charge_of(const Physics& physics, const State& s) {
  return physics.ion.charge_to_mass * s.ion.rho * s.ion.lorentz() +
         physics.electron.charge_to_mass * s.electron.rho * s.electron.lorentz();
}

// A charged plasma is held up by the E that keeps its charge in place. Taking the real E instead
// would feed its oscillation back through the wall.
double net_force(const Physics& physics, const State& state, std::array<double, 2> force,
                 double size) {
  double shift = 0, stiffness = 1 / (physics.kappa * size * size);
  for (const int s : {0, 1}) {
    const Fluid& fluid = s == 0 ? state.ion : state.electron;
    const double r = physics.species(s).charge_to_mass;
    shift += r * fluid.rho / fluid.p * force[s];
    stiffness += std::pow(r * fluid.rho, 2) * fluid.lorentz() / fluid.p;
  }
  return force[0] + force[1] - charge_of(physics, state) * shift / stiffness;
}

}  // namespace

bool feels_wall_force(const Plan& plan) {
  const Settings::Scheme& scheme = plan.run.settings.scheme;
  return !plan.grid().plain() || ((scheme.charge_flux || scheme.conserve_totals) &&
                                  (!plan.run.sources.empty() || plan.run.problem->has_forcing()));
}

WallForce::WallForce(const Plan& plan, const MetricArrays& metrics, int axis, int side)
    : plan_(&plan), metrics_(&metrics), axis_(axis), side_(side) {
  const Domain& domain = plan.domain;
  offset_[axis] = side * (domain.cells[axis] - 1);
  beside_ = {domain.mesh, neighbour(domain.first, axis, offset_[axis]), domain.cells};
  beside_.cells[axis] = 1;
  rates_ = Field({plan.dimension(), beside_.cells, 0, plan.maxwell_end(), true});
  slope_ = Field({plan.dimension(), beside_.cells, 0, 3});
}

void WallForce::measure(const ConstView& primitives, double time) {
  const View rates = rates_.view();
  const View slope = slope_.view();
  const auto add = [&](const auto& set_rates) {
    kernels::clear(beside_.cells, slot::extra, rates);
    set_rates();
    for (const int s : {0, 1})
      kernels::add(beside_.cells, 1, slope.from(1 + s), 1, rates.from(slot::fluid(s) + 1 + axis_));
  };
  kernels::clear(beside_.cells, 3, slope);
  const Case& run = plan_->run;
  if (run.problem->has_forcing()) add([&] { run.problem->forcing(beside_, time, rates); });
  for (const NamedSource& source : run.sources)
    add([&] { source.plugin->rates({beside_, time, primitives, rates}); });
  if (plan_->curved())
    kernels::add_geometric_force(metrics_->on(beside_, offset_), plan_->physics(), axis_,
                                 primitives, slope.from(1));
  for_each_cell(beside_, [&](const Index& cell) {
    const State state = state_at(primitives, cell);
    const double width = metrics_->width(axis_, plus(offset_, cell));
    const double force = net_force(plan_->physics(), state, {slope(1, cell), slope(2, cell)},
                                   width * tuning::screening_cells);
    slope(0, cell) = std::clamp(force * width / (state.ion.p + state.electron.p), -1.0, 1.0);
  });
}

void WallForce::lean(const View& primitives, int layer, double time) {
  const Case& run = plan_->run;
  if (plan_->grid().geometry() == nullptr && run.sources.empty() && !run.problem->has_forcing())
    return;  // stretched cells alone exert no force
  const View beside = primitives.shifted(offset_);
  if (layer == 1) measure(beside, time);
  const int outward = 2 * side_ - 1;
  for_each_cell(beside_, [&](const Index& cell) {
    const double factor = std::exp(outward * (2 * layer - 1) * slope_.view()(0, cell));
    for (const int v : {slot::ion, slot::ion + 4, slot::electron, slot::electron + 4})
      beside(v, neighbour(cell, axis_, outward * layer)) *= factor;
  });
}

}  // namespace relplasma
