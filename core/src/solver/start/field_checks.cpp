#include "solver/start/start.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "parallel/communicator.hpp"
#include "solver/mesh/boundary_values.hpp"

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

// A vacuum field's curl is a truncation error, and so is below the difference between the curls of
// second and of fourth order.
void require_vacuum_field(const Plan& plan, const MetricArrays& metrics) {
  if (!plan.run.settings.background_field) return;
  const ConstView m = metrics.all(), b = metrics.initial_field();
  std::array<double, 3>
      greatest{};  // over B: the curl and that difference, times a width; B's error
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
      greatest[0] = std::max(greatest[0], scale * std::abs(fine[k]));
      greatest[1] = std::max(greatest[1], scale * std::abs(fine[k] - coarse[k]));
    }
    if (field2 > 0)
      greatest[2] = std::max(greatest[2], error_of_curl(plan, cell) / std::sqrt(field2));
  });
  world::max(greatest);
  const double spread = std::min(greatest[2], 1e-3) / std::ranges::max(plan.domain.mesh.cells);
  if (greatest[0] <= greatest[1] + spread + 1e-11) return;
  throw InputError(fmt::format(
      "physics.background_field: the initial B carries a current, which the scheme would then "
      "ignore: its curl reaches {:.2g} of B over a cell's width. Turn the key off",
      greatest[0]));
}

// A star keeps the field that threads it in place, and could not turn it.
void require_aligned_stars(const Plan& plan, const MetricArrays& metrics) {
  const Domain& domain = plan.domain;
  const Formula& spin = plan.run.settings.spin;
  const int azimuth = plan.grid().geometry() != nullptr ? plan.grid().geometry()->azimuth() : 2;
  if (azimuth >= plan.dimension() || (spin.variables.empty() && spin({}, {0.0}) == 0)) return;
  bool oblique = false;
  for_each_boundary_face(
      {domain.mesh, domain.first, domain.cells}, domain.boundaries,
      [&](int axis, int side, const Index& face) {
        if (domain.boundaries[axis][side] != Boundary::star ||
            domain.first[azimuth] + face[azimuth] == 0)
          return;
        const Index cell = neighbour(face, axis, -side);
        const Vec3 b = vector_at(metrics.initial_field(), cell);
        const double change = b[axis] - metrics.initial_field()(axis, neighbour(cell, azimuth, -1));
        oblique |= std::abs(change) * domain.mesh.cells[azimuth] > 1e-3 * std::sqrt(dot(b, b));
      });
  if (!world::any(oblique)) return;
  throw InputError(fmt::format(
      "boundary.spin: the field through the star varies along {}, and the star can't turn it; for "
      "an oblique rotator, give a boundary of kind problem that depends on t",
      "xyz"[azimuth]));
}

}  // namespace relplasma
