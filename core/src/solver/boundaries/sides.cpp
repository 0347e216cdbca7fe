#include "solver/boundaries/sides.hpp"

#include <algorithm>

#include "kernels/tuning.hpp"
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
  for (int axis = 0; axis < 3; ++axis)
    near_open_[axis].resize(plan.domain.cells[axis] + row_padding);
  for (int axis = 0; axis < plan.dimension(); ++axis) {
    for (const int end : {0, 1}) {
      std::unique_ptr<Side> side = create({plan, team, metrics, axis, end});
      if (!side) continue;
      if (side->traits().open && plan.scheme().charge_flux) mark_near(*side);
      closed_[axis][end] = side->traits().closed;
      conducts_[axis] = conducts_[axis] || side->traits().conducts;
      by_place_[axis][end] = sides_.emplace_back(std::move(side)).get();
    }
  }
}

void Sides::mark_near(const Side& side) {
  const Domain& domain = plan_.domain;
  const int axis = side.axis();
  for (int i = 0; i < domain.cells[axis]; ++i) {
    const int place = domain.first[axis] + i;
    const int depth = side.end() == 0 ? place : domain.mesh.cells[axis] - 1 - place;
    if (depth < side.layer_cells() + tuning::drift_depth) near_open_[axis][i] = 1;
  }
  open_[axis] = 1;
}

std::optional<std::array<double, 3>> Sides::open_axes() const {
  return std::ranges::max(open_) > 0 ? std::optional(open_) : std::nullopt;
}

std::optional<std::array<const double*, 3>> Sides::near_open_side(const Patch& patch) const {
  std::array<const double*, 3> near{};
  double ends = 0;
  for (int axis = 0; axis < 3; ++axis) {
    near[axis] = &near_open_[axis][patch.offset[axis]];
    ends += near[axis][0] + near[axis][patch.tile.cells[axis] - 1];
  }
  return ends > 0 ? std::optional(near) : std::nullopt;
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

void Sides::limit(const CurvedCells& cells, const ConstView& primitives,
                  const kernels::FluidFluxes& fluxes) const {
  for (const auto& side : sides_) side->limit(cells, primitives, fluxes);
}

CurvedCells Sides::shape(const Patch& patch) const {
  CurvedCells cells = metrics_.on(patch);
  cells.closed = closed_;
  cells.axis_meets_conductor = cells.across >= 0 && conducts_[1 - cells.across];
  return cells;
}

}  // namespace relplasma
