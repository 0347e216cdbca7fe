#include "solver/mesh/problem_states.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <span>

#include "solver/mesh/box.hpp"
#include "solver/mesh/two_fluids.hpp"

namespace relplasma {
namespace {

// Energy densities are squared, and the squares must stay doubles.
constexpr double least_density = 1e-120;
constexpr double greatest_density = 1e120;

struct Sample {
  Vec3 position;
  Vec3 gradient;  // the weight of the value there in each derivative
};

template <class Visit>
void for_each_corner(const Mesh& mesh, const Index& cell, const Visit& visit) {
  const int corners = 1 << mesh.dimension;
  for (int corner = 0; corner < corners; ++corner) {
    Sample sample{mesh.center(cell)};
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      const int upper = (corner >> axis) & 1;
      sample.position[axis] = mesh.coordinate(axis, cell[axis] + upper);
      sample.gradient[axis] = (2 * upper - 1) * 2.0 / (corners * CellShape(mesh).width(axis));
    }
    visit(sample);
  }
}

template <class Visit>
void for_each_centre(const Mesh& mesh, const FaceStencil& stencil, const Index& cell,
                     const Visit& visit) {
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    for (const int steps : {-1, 1, -2, 2}) {
      Sample sample{mesh.center(neighbour(cell, axis, steps))};
      sample.gradient[axis] =
          (steps > 0 ? 1 : -1) * stencil.slope(std::abs(steps) - 1) / mesh.spacing(axis);
      visit(sample);
    }
  }
}

bool finite(Vec3 v) { return std::isfinite(v.x) && std::isfinite(v.y) && std::isfinite(v.z); }

std::string fault_of(const Fluid& fluid, const char* name) {
  if (!(fluid.rho > 0) || !std::isfinite(fluid.rho)) {
    return fmt::format("rho_{} is {}, and must be positive and finite", name, fluid.rho);
  }
  if (!(fluid.p > 0) || !std::isfinite(fluid.p)) {
    return fmt::format("p_{} is {}, and must be positive and finite", name, fluid.p);
  }
  if (std::min(fluid.rho, fluid.p) < least_density ||
      std::max(fluid.rho, fluid.p) > greatest_density) {
    return fmt::format(
        "rho_{0} is {1} and p_{0} is {2}; choose units in which they lie from {3} to {4}", name,
        fluid.rho, fluid.p, least_density, greatest_density);
  }
  if (!finite(fluid.u))
    return fmt::format("the speed |v_{}| is not below 1, the speed of light", name);
  return {};
}

}  // namespace

void refuse(const Mesh& mesh, const Index& cell, const char* role, const std::string& fault) {
  throw InputError(fmt::format("the {} state is inadmissible in {}: {}", role,
                               describe_cell(mesh, cell), fault));
}

void store_fields(const State& state, const View& array, const Index& cell) {
  for (int axis = 0; axis < 3; ++axis) {
    array(slot::b + axis, cell) = state.b[axis];
    array(slot::e + axis, cell) = state.e[axis];
  }
}

std::string describe_cell(const Mesh& mesh, const Index& cell) {
  std::string text =
      fmt::format("cell ({}) at", fmt::join(std::span(cell).first(mesh.dimension), ", "));
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    text +=
        fmt::format("{} {} = {:.6g}", axis == 0 ? "" : ",", "xyz"[axis], mesh.center(cell)[axis]);
  }
  return text;
}

Vec3 curl_of_potential(const Plan& plan, const Index& cell, const std::optional<Plane>& plane) {
  const Problem& problem = *plan.run.problem;
  if (plan.curved() && !plane) {
    if (!problem.vector_potential(plan.domain.mesh.center(cell))) return {};
    return plan.grid().curl(
        cell, [&](const Vec3& at) { return problem.vector_potential(at).value_or(Vec3{}); },
        plan.face_stencil());
  }
  Vec3 curl;
  bool has_potential = true;
  const auto add = [&](Sample sample) {
    if (plane) {
      sample.position[plane->axis] = plane->position;
      sample.gradient[plane->axis] = 0;
    }
    const auto potential = has_potential ? problem.vector_potential(sample.position) : std::nullopt;
    has_potential = potential.has_value();
    curl = potential ? curl + cross(sample.gradient, *potential) : Vec3{};
  };
  if (plan.stencil) {
    for_each_centre(plan.domain.mesh, *plan.stencil, cell, add);
  } else {
    for_each_corner(plan.domain.mesh, cell, add);
  }
  return curl;
}

Vec3 given_field(const Problem& problem, const Vec3& position) {
  const Problem::OneFluidStates* states = problem.one_fluid_states();
  return states != nullptr ? states->initial_plasma(position).b : problem.initial_state(position).b;
}

OneFluid sample_initial_plasma(const Plan& plan, const Index& cell) {
  OneFluid plasma =
      plan.run.problem->one_fluid_states()->initial_plasma(plan.domain.mesh.center(cell));
  plasma.b = plasma.b + curl_of_potential(plan, cell);
  return plasma;
}

State sample_initial_state(const Plan& plan, const Index& cell) {
  if (plan.run.problem->one_fluid_states() != nullptr)
    return neutral_state(plan.physics(), sample_initial_plasma(plan, cell));
  State state = plan.run.problem->initial_state(plan.domain.mesh.center(cell));
  state.b = state.b + curl_of_potential(plan, cell);
  return state;
}

Vec3 sample_initial_field(const Plan& plan, const Index& cell, bool needed) {
  const Mesh& mesh = plan.domain.mesh;
  const CurvedGrid::Image image = plan.grid().image(plus(plan.domain.first, cell));
  int outside = 0;
  for (int axis = 0; axis < mesh.dimension; ++axis)
    outside += image.cell[axis] < 0 || image.cell[axis] >= mesh.cells[axis] ? 1 : 0;
  if (outside > 1) return {};
  const Vec3 b = image.axial(sample_initial_state(plan, image.cell).b);
  if (!needed || finite(b)) return b;
  refuse(mesh, image.cell, "initial",
         outside == 0 ? "B is not finite"
                      : "B is not finite; on this mesh, walls and background fields need it "
                        "beyond the box too");
}

std::string fault_of(const State& state) {
  for (const int s : {0, 1}) {
    std::string fault = fault_of(s == 0 ? state.ion : state.electron, species_names[s]);
    if (!fault.empty()) return fault;
  }
  if (!finite(state.b)) return "B is not finite";
  if (!finite(state.e)) return "E is not finite";
  if (dot(state.b, state.b) + dot(state.e, state.e) > greatest_density)
    return fmt::format("choose units in which B^2 + E^2 is below {}", greatest_density);
  return {};
}

void require_physical(const State& state, const Mesh& mesh, const Index& cell, const char* role) {
  if (const std::string fault = fault_of(state); !fault.empty()) refuse(mesh, cell, role, fault);
}

void store_primitives(const State& state, const View& primitives, const Index& cell) {
  for (const int s : {0, 1}) {
    const Fluid& fluid = s == 0 ? state.ion : state.electron;
    const FluidVector values{fluid.rho, fluid.u.x, fluid.u.y, fluid.u.z, fluid.p};
    for (int v = 0; v < 5; ++v) primitives(slot::fluid(s) + v, cell) = values[v];
  }
  store_fields(state, primitives, cell);
}

void store_conserved(const Physics& physics, const State& state, const View& array,
                     const Index& cell) {
  for (const int s : {0, 1}) {
    const FluidVector u = conserved(s == 0 ? state.ion : state.electron, physics.species(s).gamma);
    for (int v = 0; v < 5; ++v) array(slot::fluid(s) + v, cell) = u[v];
  }
  store_fields(state, array, cell);
}

}  // namespace relplasma
