#include "solver/start/start.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "parallel/communicator.hpp"

namespace relplasma {

// A vacuum field's curl is a truncation error, and so is below the difference between the curls of
// second and of fourth order.
void require_vacuum_field(const Plan& plan, const MetricArrays& metrics) {
  if (!plan.run.settings.background_field) return;
  const ConstView m = metrics.all(), b = metrics.initial_field();
  std::array<double, 2> greatest{};  // of the curl and of that difference, in B over a cell's width
  for_each_index({0, 0, 0}, plan.domain.cells, [&](const Index& cell) {
    Vec3 fine, coarse;
    double field2 = 0, width = 0;
    for (int axis = 0; axis < plan.dimension(); ++axis) {
      const auto line = [&](int steps) {
        const Index other = neighbour(cell, axis, steps);
        Vec3 value = vector_at(b, other);
        field2 = std::max(field2, dot(value, value));
        for (int k = 0; k < 3; ++k)
          value[k] *= m(metric::lapse, other) * m(metric::width + k, other);
        return value;
      };
      Vec3 along;
      along[axis] = 1;
      const Vec3 near = cross(along, line(1) - line(-1)), far = cross(along, line(2) - line(-2));
      fine = fine + (1.0 / 12) * (8 * near - far);
      coarse = coarse + 0.5 * near;
      width = axis == 0 ? m(metric::width, cell) : std::min(width, m(metric::width + axis, cell));
    }
    for (int k = 0; k < 3 && field2 > 0; ++k) {
      const double scale =
          width / (m(metric::lapse, cell) * m(metric::section + k, cell) * std::sqrt(field2));
      greatest = {std::max(greatest[0], scale * std::abs(fine[k])),
                  std::max(greatest[1], scale * std::abs(fine[k] - coarse[k]))};
    }
  });
  world::max(greatest);
  // Of B, over the whole box.
  constexpr double negligible = 1e-3;
  if (greatest[0] <= greatest[1] + negligible / std::ranges::max(plan.domain.mesh.cells)) return;
  throw InputError(fmt::format(
      "physics.background_field: the initial B carries a current, which the scheme would then "
      "ignore: its curl reaches {:.2g} of B over a cell's width. Turn the key off",
      greatest[0]));
}

}  // namespace relplasma
