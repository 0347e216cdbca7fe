#include "solver/boundaries/sides.hpp"

#include <algorithm>

#include "solver/boundaries/kinds.hpp"

namespace relplasma {
namespace {

std::unique_ptr<Side> create(const SidePlace& place) {
  switch (place.plan.run.settings.boundaries[place.axis][place.end]) {
    case Boundary::periodic:
      return nullptr;
    case Boundary::outflow:
      return outflow_side(place);
    case Boundary::conducting:
      return conducting_side(place);
    case Boundary::problem:
      return problem_side(place);
    case Boundary::absorbing:
      return absorbing_side(place);
    case Boundary::axis:
      return axis_side(place);
    case Boundary::star:
      return star_side(place);
    case Boundary::radiating:
      return radiating_side(place);
    case Boundary::mirror:
      return mirror_side(place);
    case Boundary::plugin:
      break;
  }
  return plugin_side(place);
}

}  // namespace

Sides::Sides(const Plan& plan, TileTeam& team, const MetricArrays& metrics, Halo& halo)
    : plan_(plan), team_(team), metrics_(metrics), halo_(halo) {
  for (int axis = 0; axis < plan.dimension(); ++axis) {
    for (const int end : {0, 1}) {
      std::unique_ptr<Side> side = create({plan, team, metrics, axis, end});
      if (!side) continue;
      closed_[axis][end] = side->traits().closed;
      conducts_[axis] = conducts_[axis] || side->traits().conducts;
      by_place_[axis][end] = sides_.emplace_back(std::move(side)).get();
    }
  }
}

void Sides::prepare() {
  for (const auto& side : sides_) side->prepare();
}

std::vector<std::string> Sides::check_start(const ConstView& primitives) {
  std::vector<std::string> warnings;
  for (const auto& side : sides_) {
    if (const std::string warning = side->check_start(primitives); !warning.empty())
      warnings.push_back(side->key() + ": " + warning);
  }
  return warnings;
}

void Sides::fill(const View& primitives, double time) {
  const Timed timed(team_.workspaces()[0], Kernel::halo);
  halo_.fill(primitives, plan_.variables, true, [&](int axis, int end, int layer) {
    by_place_[axis][end]->fill(primitives, layer, time);
  });
}

void Sides::fill_scalar(const View& array) {
  halo_.fill(array, 1, false, [&](int axis, int end, int layer) {
    by_place_[axis][end]->fill_scalar(array, layer);
  });
}

void Sides::close(const Tile& tile, const kernels::FluidFluxes& fluxes) const {
  for (const auto& side : sides_) side->close(tile, fluxes);
}

void Sides::continue_charge(const kernels::ChargeFluxTask& task) const {
  // Across a mesh thinner than the stencil, each side reads the ghost cells of the other.
  const auto& cells = plan_.domain.mesh.cells;
  const bool thin =
      *std::min_element(cells.begin(), cells.begin() + plan_.dimension()) <= FaceStencil::reach;
  for (int round = 0; round < (thin ? FaceStencil::reach : 1); ++round) {
    for (const auto& side : sides_) side->continue_charge(task);
  }
}

void Sides::limit(const Tile& tile, const kernels::FluidFluxes& fluxes) const {
  for (const auto& side : sides_) side->limit(tile, fluxes);
}

void Sides::return_field_energy(const TileField& field, const View& rate) const {
  for (const auto& side : sides_) side->return_field_energy(field, rate);
}

CurvedCells Sides::shape(const Patch& patch) const {
  CurvedCells cells = metrics_.on(patch);
  cells.closed = closed_;
  cells.axis_meets_conductor = cells.across >= 0 && conducts_[1 - cells.across];
  return cells;
}

}  // namespace relplasma
