#include "solver/mesh/wall_force.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/combine.hpp"
#include "kernels/faces.hpp"

namespace relplasma {

bool feels_wall_force(const Plan& plan) {
  const Settings::Scheme& scheme = plan.run.settings.scheme;
  return (scheme.charge_flux || scheme.conserve_totals) &&
         (!plan.run.sources.empty() || plan.run.problem->has_forcing());
}

WallForce::WallForce(const Plan& plan, int axis, int side)
    : plan_(&plan), axis_(axis), side_(side) {
  const Domain& domain = plan.domain;
  offset_[axis] = side * (domain.cells[axis] - 1);
  beside_ = {domain.mesh, neighbour(domain.first, axis, offset_[axis]), domain.cells};
  beside_.cells[axis] = 1;
  rates_ = Field({plan.dimension(), beside_.cells, 0, plan.maxwell_end(), true});
  slope_ = Field({plan.dimension(), beside_.cells, 0, 1});
}

void WallForce::measure(const ConstView& primitives, double time) {
  const View rates = rates_.view();
  const View slope = slope_.view();
  const auto add = [&](const auto& set_rates) {
    kernels::clear(beside_.cells, slot::extra, rates);
    set_rates();
    for (const int s : {0, 1})
      kernels::add(beside_.cells, 1, slope, 1, rates.from(slot::fluid(s) + 1 + axis_));
  };
  kernels::clear(beside_.cells, 1, slope);
  const Case& run = plan_->run;
  if (run.problem->has_forcing()) add([&] { run.problem->forcing(beside_, time, rates); });
  for (const NamedSource& source : run.sources)
    add([&] { source.plugin->rates({beside_, time, primitives, rates}); });
  const double width = plan_->cell.width(axis_);
  for_each_cell(beside_, [&](const Index& cell) {
    const double p = primitives(slot::ion + 4, cell) + primitives(slot::electron + 4, cell);
    slope(0, cell) = std::clamp(slope(0, cell) * width / p, -1.0, 1.0);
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
