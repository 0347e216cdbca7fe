#include "solver/mesh/vacuum_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "parallel/communicator.hpp"
#include "solver/mesh/box.hpp"

namespace relplasma {
namespace {

// How far B may be off for being the discrete curl of a potential.
double error_of_curl(const Plan& plan, const Index& cell) {
  const Problem& problem = *plan.run.problem;
  const Index place = plus(plan.domain.first, cell);
  if (!problem.vector_potential(plan.domain.mesh.center(place))) return 0;
  const auto potential = [&](const Vec3& at) {
    return problem.vector_potential(at).value_or(Vec3{});
  };
  const Vec3 error =
      plan.grid().curl(place, potential) - plan.grid().curl(place, potential, FaceStencil{});
  return std::sqrt(dot(error, error));
}

}  // namespace

void VacuumCheck::add(const Index& cell, const std::function<Vec3(const Index&)>& field,
                      bool with_potential) {
  Vec3 fine, coarse;
  double roughness = 0;  // of all components, so that it vanishes only where the error does
  double field2 = 0, width = HUGE_VAL;
  for (int axis = 0; axis < plan_.dimension(); ++axis) {
    const auto line = [&](int steps) {
      const Index other = neighbour(cell, axis, steps);
      Vec3 value = field(other);
      field2 = std::max(field2, dot(value, value));
      for (int k = 0; k < 3; ++k) value[k] *= metrics_.lapse(other) * metrics_.width(k, other);
      return value;
    };
    Vec3 along;
    along[axis] = 1;
    const Vec3 inner = line(1) - line(-1), outer = line(2) - line(-2);
    const Vec3 near = cross(along, inner), far = cross(along, outer);
    Vec3 third = 1.0 / 12 * (outer - 2 * inner);
    for (int k = 0; k < 3; ++k) third[k] /= metrics_.lapse(cell) * metrics_.width(k, cell);
    roughness += std::sqrt(dot(third, third)) / metrics_.width(axis, cell);
    fine = fine + (1.0 / 12) * (8 * near - far);
    coarse = coarse + 0.5 * near;
    width = std::min(width, metrics_.width(axis, cell));
  }
  if (!(field2 > 0)) return;
  for (int k = 0; k < 3; ++k) {
    const double scale =
        width / (metrics_.lapse(cell) * metrics_.section(k, cell) * std::sqrt(field2));
    greatest_[0] = std::max(greatest_[0], scale * std::abs(fine[k]));
    greatest_[1] = std::max(greatest_[1], scale * std::abs(fine[k] - coarse[k]));
    greatest_[3] =
        std::max(greatest_[3], scale * std::abs(fine[k]) - width * roughness / std::sqrt(field2));
  }
  if (with_potential)
    greatest_[2] = std::max(greatest_[2], error_of_curl(plan_, cell) / std::sqrt(field2));
}

double VacuumCheck::allowance() const {
  return std::min(greatest_[2], 1e-3) / std::ranges::max(plan_.domain.mesh.cells) + 1e-11;
}

double VacuumCheck::local_current_over_all_ranks() {
  world::max(greatest_);
  return greatest_[3] <= allowance() ? 0 : greatest_[3];
}

double VacuumCheck::current_over_all_ranks() {
  world::max(greatest_);
  return greatest_[0] <= greatest_[1] + allowance() ? 0 : greatest_[0];
}

void require_vacuum_background(const Plan& plan, const MetricArrays& metrics) {
  if (!plan.run.settings.background_field) return;
  VacuumCheck check(plan, metrics);
  for_each_index({0, 0, 0}, plan.domain.cells, [&](const Index& cell) {
    check.add(cell, [&](const Index& other) { return metrics.background(other); });
  });
  const double current = check.current_over_all_ranks();
  if (current == 0) return;
  throw InputError(fmt::format(
      "physics.background_field: the initial B carries a current, which the scheme would then "
      "ignore: its curl reaches {:.2g} of B over a cell's width. Turn the key off. If B has no "
      "current, a mirror cuts it where it is not its own image",
      current));
}

}  // namespace relplasma
