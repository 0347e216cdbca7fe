#include "solver/mesh/boundary_values.hpp"

#include <algorithm>
#include <cmath>

#include "solver/mesh/problem_states.hpp"

namespace relplasma {
namespace {

int wrapped(int index, int count) { return (index % count + count) % count; }

Index in_mesh(const Domain& domain, const Index& cell) {
  Index place;
  for (int axis = 0; axis < 3; ++axis) {
    place[axis] = domain.first[axis] + cell[axis];
    if (domain.boundaries[axis][0] == Boundary::periodic)
      place[axis] = wrapped(place[axis], domain.mesh.cells[axis]);
  }
  return place;
}

// The cell whose tangential B a ghost cell has.
Index original(const Domain& domain, const Index& cell) {
  Index place = in_mesh(domain, cell);
  for (int axis = 0; axis < domain.mesh.dimension; ++axis) {
    const int count = domain.mesh.cells[axis];
    const Boundary kind = domain.boundaries[axis][place[axis] < 0 ? 0 : 1];
    if (kind == Boundary::outflow) place[axis] = std::clamp(place[axis], 0, count - 1);
    if (kind == Boundary::conducting) {
      const int image = wrapped(place[axis], 2 * count);
      place[axis] = std::min(image, 2 * count - 1 - image);
    }
  }
  return place;
}

}  // namespace

State BoundaryStates::at(const Index& cell, double time, const State& inside) {
  const Mesh& mesh = plan_->domain.mesh;
  const Index place = in_mesh(plan_->domain, cell);
  if (const auto given = plan_->run.problem->boundary_state(mesh.center(place), time, inside)) {
    require_physical(*given, mesh, place, "boundary");
    return *given;
  }
  std::optional<State>& held = held_[box_.place(cell)];
  if (held) return *held;
  const State state = sample_initial_state(*plan_, place);
  require_physical(state, mesh, place, "boundary");
  return held.emplace(state);
}

std::vector<double> field_through_wall(const Plan& plan, int axis, int side, const Box& layer) {
  const Mesh& mesh = plan.domain.mesh;
  const Problem& problem = *plan.run.problem;
  const double wall = side == 0 ? mesh.lower[axis] : mesh.upper[axis];
  std::vector<double> values;
  for_each_index(layer.begin, layer.end, [&](const Index& cell) {
    Index place = original(plan.domain, cell);
    place[axis] = side * (mesh.cells[axis] - 1);
    const double beside = sample_initial_state(plan, place).b[axis];
    Vec3 position = mesh.center(place);
    const Vec3 centre = position;
    // Just inside, where a formula that ends at the wall still holds.
    position[axis] = wall + (1 - 2 * side) * 1e-15 * (std::abs(wall) + plan.cell.width(axis));
    const Vec3 b =
        problem.initial_state(position).b + curl_of_potential(plan, place, {{axis, wall}});
    const Vec3 near = problem.initial_state(centre).b;
    const double rounding = 1e-10 * (std::abs(beside) + std::sqrt(dot(near, near)));
    values.push_back(!std::isfinite(b[axis]) ? beside : std::abs(b[axis]) > rounding ? b[axis] : 0);
  });
  if (std::ranges::all_of(values, [](double value) { return value == 0; })) values.clear();
  return values;
}

}  // namespace relplasma
