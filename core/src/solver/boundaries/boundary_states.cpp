#include "solver/boundaries/boundary_states.hpp"

#include <algorithm>
#include <cmath>

#include "solver/mesh/one_fluid_states.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {
namespace {

// The cell whose B along a side a ghost cell beyond that side has, and with which sign.
std::pair<Index, double> original(const Plan& plan, const Index& cell) {
  const Mesh& mesh = plan.domain.mesh;
  Index place = plan.domain.in_mesh(cell);
  double sign = 1;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    const int count = mesh.cells[axis];
    while (place[axis] < 0 || place[axis] >= count) {
      const Boundary kind = plan.run.settings.boundaries[axis][place[axis] < 0 ? 0 : 1];
      if (kind == Boundary::problem || kind == Boundary::absorbing) break;
      if (kind == Boundary::mirror) sign = -sign;
      place[axis] = kind != Boundary::conducting && kind != Boundary::mirror
                        ? std::clamp(place[axis], 0, count - 1)
                        : (place[axis] < 0 ? -1 : 2 * count - 1) - place[axis];
    }
  }
  return {place, sign};
}

}  // namespace

State BoundaryStates::at(const Index& cell, double time, const State& inside) {
  const Mesh& mesh = plan_->domain.mesh;
  const Index place = plan_->domain.in_mesh(cell);
  if (const auto given = plan_->run.problem->boundary_state(mesh.center(place), time, inside)) {
    require_physical(*given, mesh, place, "boundary");
    return *given;
  }
  const bool one_fluid = plan_->run.problem->one_fluid_states() != nullptr;
  if (one_fluid) {
    if (const auto derived = derived_boundary_state(*plan_, place, time)) return *derived;
  }
  std::optional<State>& held = held_[box_.place(cell)];
  if (held) return *held;
  const State state = one_fluid ? derived_initial_state(*plan_, place, "boundary")
                                : sample_initial_state(*plan_, place);
  require_physical(state, mesh, place, "boundary");
  return held.emplace(state);
}

double field_through_wall(const Plan& plan, int axis, int side, const Index& cell) {
  const Mesh& mesh = plan.domain.mesh;
  const Problem& problem = *plan.run.problem;
  const double wall = side == 0 ? mesh.lower[axis] : mesh.upper[axis];
  const auto [place, sign] = original(plan, cell);
  const double beside = sample_initial_state(plan, place).b[axis];
  Vec3 position = mesh.center(place);
  const Vec3 near = given_field(problem, position);
  // Just inside, where a formula that ends at the wall still holds.
  position[axis] = wall + (1 - 2 * side) * 1e-15 * (std::abs(wall) + mesh.spacing(axis));
  const Vec3 b = given_field(problem, position) + curl_of_potential(plan, place, {{axis, wall}});
  const double rounding = 1e-10 * (std::abs(beside) + std::sqrt(dot(near, near)));
  return sign * (!std::isfinite(b[axis]) ? beside : std::abs(b[axis]) > rounding ? b[axis] : 0);
}

}  // namespace relplasma
