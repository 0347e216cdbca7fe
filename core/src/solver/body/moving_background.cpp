#include "solver/body/moving_background.hpp"

namespace relplasma {

MovingBackground::MovingBackground(const Plan& plan, TileTeam& team, MetricArrays& metrics,
                                   const BackgroundPotential& potential)
    : plan_(plan),
      team_(team),
      potential_(potential),
      background_(metrics.background_values()),
      cells_(grown({{}, plan.domain.cells}, plan.dimension(), plan.domain.ghosts)) {
  if (!potential.moves()) return;
  Field::Shape shape = plan.shape(3 * (1 + potential.terms()));
  shape.padded_ghosts = true;
  fields_ = Field(shape);
  lines_ = Field({plan.dimension(), plan.domain.cells, plan.domain.ghosts + 2, 3});
  for (int n = 0; n < potential.terms(); ++n) {
    const View curl = fields_.view().from(3 * (1 + n));
    add_curl([&](const Vec3& at) { return potential.shape(n, at); }, 1, curl, curl);
  }
  add_moving(plan.run.settings.time.start, -1, background_, fields_.view());
  if (!potential.has_remainder()) lines_ = {};
}

int MovingBackground::ends_passed(const Index& cell) const {
  const Domain& domain = plan_.domain;
  const Index place = plan_.grid().image(plus(domain.first, cell)).cell;
  int count = 0;
  for (int axis = 0; axis < 3; ++axis)
    count += place[axis] < 0 || place[axis] >= domain.mesh.cells[axis] ? 1 : 0;
  return count;
}

// As CurvedGrid::curl(), but with one sample for each cell.
void MovingBackground::add_curl(const Grid::VectorField& potential, double weight,
                                const ConstView& base, const View& out) {
  const CurvedGrid& grid = plan_.grid();
  const int dimension = plan_.dimension();
  const View lines = lines_.view();
  const auto widths = [&](const Index& cell) {
    const Index place = plus(plan_.domain.first, cell);
    return grid.widths(place, grid.metric(place));
  };
  for_each_in_box(team_, grown(cells_, dimension, 2), [&](const Index& cell) {
    if (ends_passed(cell) > 2) return;
    const CurvedGrid::Image image = grid.image(plus(plan_.domain.first, cell), false);
    const Vec3 a = image.polar(potential(grid.center(image.cell))), h = widths(cell);
    for (int k = 0; k < 3; ++k) lines(k, cell) = h[k] * a[k];
  });
  const FaceStencil by = plan_.face_stencil();
  for_each_in_box(team_, cells_, [&](const Index& cell) {
    if (ends_passed(cell) > 1) return;  // nothing reads the corners
    Vec3 flux;
    for (int axis = 0; axis < dimension; ++axis) {
      const int next = (axis + 1) % 3, last = (axis + 2) % 3;
      const auto change = [&](int k) {
        const auto at = [&](int steps) { return lines(k, neighbour(cell, axis, steps)); };
        return by.slope(0) * (at(1) - at(-1)) + by.slope(1) * (at(2) - at(-2));
      };
      flux[next] -= change(last);
      flux[last] += change(next);
    }
    const Vec3 h = widths(cell);
    for (int k = 0; k < 3; ++k)
      out(k, cell) = base(k, cell) + weight * flux[k] / (h[(k + 1) % 3] * h[(k + 2) % 3]);
  });
}

void MovingBackground::add_moving(double time, double sign, const ConstView& base,
                                  const View& out) {
  team_.for_each(1, [&](int, Workspace&) { potential_.set(moment_, time); });
  const int last = plan_.dimension() - 1;
  const int layers = last == 0 ? 1 : cells_.end[last] - cells_.begin[last];
  team_.for_each(layers, [&](int layer, Workspace& space) {
    const Timed timed(space, Kernel::body);
    const Index first = neighbour(cells_.begin, last, layer);
    Index count = minus(cells_.end, cells_.begin);
    if (last > 0) count[last] = 1;
    const View sum = out.shifted(first);
    if (moment_.weights.empty()) kernels::copy(count, 3, sum, base.shifted(first));
    for (int n = 0; n < std::ssize(moment_.weights); ++n) {
      kernels::add(count, 3, sum, sign * moment_.weights[n],
                   fields_.view().from(3 * (1 + n)).shifted(first),
                   n == 0 ? base.shifted(first) : ConstView{});
    }
  });
  if (potential_.has_remainder())
    add_curl([&](const Vec3& at) { return potential_.remainder(at, time); }, sign, out, out);
}

void MovingBackground::move_to(double time) {
  if (!potential_.moves() || time_ == time) return;
  time_ = time;
  add_moving(time, 1, fields_.view(), background_);
}

}  // namespace relplasma
