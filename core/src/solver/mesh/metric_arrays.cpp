#include "solver/mesh/metric_arrays.hpp"

#include <cmath>

#include "solver/mesh/box.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {

MetricArrays::MetricArrays(const Plan& plan, TileTeam& team) : plan_(plan) {
  if (!plan.curved()) return;
  const Domain& domain = plan.domain;
  const auto for_each_cell_with = [&](int below, int above, const auto& visit) {
    Box box{{0, 0, 0}, domain.cells};
    for (int axis = 0; axis < plan.dimension(); ++axis) {
      box.begin[axis] -= below;
      box.end[axis] += above;
    }
    for_each_in_box(team, box, visit);
  };
  metric_ = Field(plan.shape(metric::count(plan.dimension())));
  for_each_cell_with(domain.ghosts, domain.ghosts, [&](const Index& cell) { set_cell(cell); });
  for_each_cell_with(0, 1, [&](const Index& cell) { set_faces(cell); });
  if (!plan.run.settings.background_field) return;
  Field::Shape shape = plan.shape(3);
  shape.padded_ghosts = true;
  background_ = Field(shape);
  for_each_cell_with(domain.ghosts, domain.ghosts, [&](const Index& cell) {
    const Vec3 b = sample_initial_field(plan, cell, true);
    for (int k = 0; k < 3; ++k) background_.view()(k, cell) = b[k];
  });
}

void MetricArrays::set_cell(const Index& cell) const {
  const CurvedGrid& grid = plan_.grid();
  const View m = metric_.view().shifted(cell);
  const Index place = plus(plan_.domain.first, cell);
  const Metric own = grid.metric(place);
  const Vec3 h = grid.widths(place, own);
  for (int k = 0; k < 3; ++k) {
    m(metric::scale + k, {}) = own.scale[k];
    m(metric::width + k, {}) = h[k];
    m(metric::section + k, {}) = h[(k + 1) % 3] * h[(k + 2) % 3];
  }
  m(metric::lapse, {}) = own.lapse;
  m(metric::drag, {}) = own.drag;
  const double volume = m(metric::volume, {}) = h.x * h.y * h.z;
  const int across = grid.across_axis();
  m(metric::boost, {}) = across < 0 ? 1 : 1 / grid.weight(across, place[across]);
  m(metric::share, {}) =
      volume * grid.weight(0, place[0]) * grid.weight(1, place[1]) * grid.weight(2, place[2]);
}

void MetricArrays::set_faces(const Index& cell) const {
  const Domain& domain = plan_.domain;
  const View m = metric_.view();
  const auto [near, far] = plan_.face_stencil().mean;
  for (int axis = 0; axis < plan_.dimension(); ++axis) {
    const auto mean = [&, near = near, far = far](int above, bool with_scale) {
      const int place = domain.first[axis] + cell[axis] + above;
      if ((place == 0 && plan_.grid().on_axis(axis, 0)) ||
          (place == domain.mesh.cells[axis] && plan_.grid().on_axis(axis, 1)))
        return 0.0;
      const auto at = [&](int steps) {
        const Index other = neighbour(cell, axis, above + steps);
        return m(metric::lapse, other) * m(metric::section + axis, other) *
               (with_scale ? m(metric::scale + axis, other) : 1);
      };
      return near * (at(-1) + at(0)) + far * (at(-2) + at(1));
    };
    m(metric::area(axis), cell) = mean(0, false);
    if (cell[axis] < domain.cells[axis])
      m(metric::flare(axis), cell) = mean(1, true) - mean(0, true);
  }
}

CurvedCells MetricArrays::on(const Tile& tile, const Index& offset) const {
  CurvedCells cells{tile, plan_.face_stencil()};
  if (!plan_.curved()) return cells;
  cells.metric = all().shifted(offset);
  if (plan_.run.settings.background_field) cells.vacuum = background_.view().shifted(offset);
  cells.cartesian = plan_.grid().geometry() == nullptr;
  cells.speeds = plan_.sizes.speeds;
  cells.across = plan_.grid().across_axis();
  for (int side = 0; side < 2 && cells.across >= 0; ++side)
    cells.on_axis[side] = plan_.grid().on_axis(cells.across, side);
  return cells;
}

}  // namespace relplasma
