#include "solver/mesh/walls.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/combine.hpp"
#include "kernels/fluid/curved_fluids.hpp"
#include "solver/mesh/boundary_values.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {
namespace {

double charge_of(const Physics& physics, const State& s) {
  return physics.ion.charge_to_mass * s.ion.rho * s.ion.lorentz() +
         physics.electron.charge_to_mass * s.electron.rho * s.electron.lorentz();
}

// kappa rho_c - div E in a whole cell, fading if it is many skin depths across. There the error is
// nothing beside the charges of the fluids, and E can't follow it.
double unseen_charge(const Plan& plan, const MetricArrays& metrics, const ConstView& primitives,
                     const ConstView& background, const Index& cell, int normal) {
  const double width = metrics.width(normal, cell);
  const double volume = width * metrics.section(normal, cell);
  const Physics& physics = plan.physics();
  const State state = state_at(primitives, cell);
  const double charge =
      charge_of(physics, state) + (background.data != nullptr ? background(0, cell) : 0);
  double divergence = 0;
  for (int axis = 0; axis < plan.dimension(); ++axis) {
    const auto e = [&](int steps) {
      const Index place = neighbour(cell, axis, steps);
      return metrics.section(axis, place) *
             (primitives(slot::e + axis, place) -
              (plan.external < 0 ? 0 : primitives(plan.external + axis, place)));
    };
    for (const int k : {0, 1}) divergence += plan.face_stencil().slope(k) * (e(1 + k) - e(-1 - k));
  }
  const double depths2 = physics.kappa * width * width * mobility(physics, state);
  return (physics.kappa * charge * volume - divergence) / (1 + depths2 / 4);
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

void charge_walls(const Plan& plan, const MetricArrays& metrics, int axis, const View& primitives,
                  const ConstView& background) {
  const Domain& domain = plan.domain;
  const FaceStencil stencil = plan.face_stencil();
  const double response = stencil.slope(0) + 3 * stencil.slope(1);  // of the divergence to the tilt
  for (const int side : {0, 1}) {
    if (domain.boundaries[axis][side] != Boundary::conducting) continue;
    const int last = side * (domain.mesh.cells[axis] - 1) - domain.first[axis];
    // The charge flux reads the Gauss error one cell beyond the block.
    Box beside{{0, 0, 0}, domain.cells};
    for (int other = 0; other < plan.dimension(); ++other) {
      if (domain.neighbours[other][0] >= 0) --beside.begin[other];
      if (domain.neighbours[other][1] >= 0) ++beside.end[other];
    }
    if (last < beside.begin[axis] || last >= beside.end[axis]) continue;
    beside.begin[axis] = last;
    beside.end[axis] = last + 1;
    const int outward = 2 * side - 1;
    for_each_index(beside.begin, beside.end, [&](const Index& cell) {
      const double tilt =
          outward * unseen_charge(plan, metrics, primitives, background, cell, axis) / response;
      for (int layer = 1; layer <= FaceStencil::reach; ++layer) {
        const Index ghost = neighbour(cell, axis, outward * layer);
        primitives(slot::e + axis, ghost) += (2 * layer - 1) * tilt / metrics.section(axis, ghost);
      }
    });
  }
}

bool feels_wall_force(const Plan& plan) {
  const Settings::Scheme& scheme = plan.run.settings.scheme;
  return plan.curved() || ((scheme.charge_flux || scheme.conserve_totals) &&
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
                                   width * plan_->domain.mesh.cells[axis_]);
    slope(0, cell) = std::clamp(force * width / (state.ion.p + state.electron.p), -1.0, 1.0);
  });
}

void WallForce::lean(const View& primitives, int layer, double time) {
  const View beside = primitives.shifted(offset_);
  if (layer == 1) measure(beside, time);
  const int outward = 2 * side_ - 1;
  for_each_cell(beside_, [&](const Index& cell) {
    const double factor = std::exp(outward * (2 * layer - 1) * slope_.view()(0, cell));
    for (const int v : {slot::ion, slot::ion + 4, slot::electron, slot::electron + 4})
      beside(v, neighbour(cell, axis_, outward * layer)) *= factor;
  });
}

void spare_walls(const Plan& plan, const MetricArrays& metrics, const Patch& patch,
                 const ConstView& primitives, const View& gauss_share) {
  const Physics& physics = plan.physics();
  if (physics.ion.charge_to_mass == -physics.electron.charge_to_mass) return;
  const Tile& tile = patch.tile;
  for (int axis = 0; axis < plan.dimension(); ++axis) {
    for (const int side : {0, 1}) {
      for (int layer = 0; layer < 2 && plan.domain.boundaries[axis][side] == Boundary::conducting;
           ++layer) {
        for_each_face_at(tile, axis, side == 0 ? layer : tile.mesh.cells[axis] - 1 - layer,
                         [&](const Index& at) {
                           if (at[axis] == tile.cells[axis]) return;
                           const Index cell = plus(patch.offset, at);
                           const State s = state_at(primitives, cell);
                           const double depths2 = physics.kappa *
                                                  std::pow(metrics.width(axis, cell), 2) *
                                                  std::min(mobility(physics.ion, s.ion),
                                                           mobility(physics.electron, s.electron));
                           gauss_share(0, cell) *= 1 - 1 / (1 + std::pow(depths2 / 9, 2));
                         });
      }
    }
  }
}

void close_walls(const Plan& plan, const Tile& tile, const std::array<View, 3>& flux) {
  if (!feels_wall_force(plan)) return;
  const Boundaries& boundaries = plan.domain.boundaries;
  for_each_boundary_face(tile, boundaries, [&](int axis, int side, const Index& face) {
    for (int v = 0; v < 5 && boundaries[axis][side] == Boundary::conducting; ++v) {
      if (v != 1 + axis) flux[axis](v, face) = 0;
    }
  });
}

}  // namespace relplasma
