#include "solver/initial_state.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <span>

#include "kernels/primitives.hpp"
#include "parallel/communicator.hpp"

namespace relplasma {
namespace {

// The same differences as the vertices' divergence uses, so that this curl has none.
Vec3 curl_of_potential(const Problem& problem, const Mesh& mesh, const Index& cell) {
  Vec3 curl;
  const int corners = 1 << mesh.dimension;
  for (int corner = 0; corner < corners; ++corner) {
    Vec3 position = mesh.center(cell);
    Vec3 gradient;
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      const int upper = (corner >> axis) & 1;
      position[axis] = mesh.coordinate(axis, cell[axis] + upper);
      gradient[axis] = (2 * upper - 1) * 2.0 / (corners * mesh.spacing(axis));
    }
    const auto potential = problem.vector_potential(position);
    if (!potential) return {};
    curl = curl + cross(gradient, *potential);
  }
  return curl;
}

bool finite(const Vec3& v) {
  return std::isfinite(v.x) && std::isfinite(v.y) && std::isfinite(v.z);
}

std::string fault_of(const Fluid& fluid, const char* name) {
  if (!(fluid.rho > 0) || !std::isfinite(fluid.rho)) {
    return fmt::format("rho_{} is {}, and must be positive and finite", name, fluid.rho);
  }
  if (!(fluid.p > 0) || !std::isfinite(fluid.p)) {
    return fmt::format("p_{} is {}, and must be positive and finite", name, fluid.p);
  }
  if (!finite(fluid.u))
    return fmt::format("the speed |v_{}| is not below 1, the speed of light", name);
  return {};
}

[[noreturn]] void refuse(const Mesh& mesh, const Index& cell, const char* role,
                         const std::string& fault) {
  throw InputError(fmt::format("the {} state is inadmissible in {}: {}", role,
                               describe_cell(mesh, cell), fault));
}

void store_fields(const State& state, const View& array, const Index& cell) {
  for (int axis = 0; axis < 3; ++axis) {
    array(slot::b + axis, cell) = state.b[axis];
    array(slot::e + axis, cell) = state.e[axis];
  }
}

Index plus(const Index& a, const Index& b) { return {a[0] + b[0], a[1] + b[1], a[2] + b[2]}; }

// The most, anywhere, of the longer of the two species' skin depths.
double skin_depths_in_a_cell(const Plan& plan, const ConstView& primitives) {
  const Physics& physics = plan.physics();
  double most = 0;
  for_each_index({0, 0, 0}, plan.domain.cells, [&](const Index& cell) {
    const auto frequency2 = [&](int s) {
      const auto [r, gamma] = physics.species(s);
      const Fluid fluid = fluid_at(primitives.from(slot::fluid(s)), cell);
      return physics.kappa * std::pow(r * fluid.rho, 2) /
             (fluid.rho + gamma / (gamma - 1) * fluid.p);
    };
    most = std::max(most, std::min(frequency2(0), frequency2(1)));
  });
  world::max({&most, 1});
  double widest = 0;
  for (int axis = 0; axis < plan.dimension(); ++axis)
    widest = std::max(widest, plan.domain.mesh.spacing(axis));
  return widest * std::sqrt(most);
}

}  // namespace

std::string describe_cell(const Mesh& mesh, const Index& cell) {
  std::string text =
      fmt::format("cell ({}) at", fmt::join(std::span(cell).first(mesh.dimension), ", "));
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    text +=
        fmt::format("{} {} = {:.6g}", axis == 0 ? "" : ",", "xyz"[axis], mesh.center(cell)[axis]);
  }
  return text;
}

State sample_initial_state(const Problem& problem, const Mesh& mesh, const Index& cell) {
  State state = problem.initial_state(mesh.center(cell));
  state.b = state.b + curl_of_potential(problem, mesh, cell);
  return state;
}

void require_physical(const State& state, const Mesh& mesh, const Index& cell, const char* role) {
  for (const int s : {0, 1}) {
    const std::string fault = fault_of(s == 0 ? state.ion : state.electron, species_names[s]);
    if (!fault.empty()) refuse(mesh, cell, role, fault);
  }
  if (!finite(state.b)) refuse(mesh, cell, role, "B is not finite");
  if (!finite(state.e)) refuse(mesh, cell, role, "E is not finite");
}

void store_primitives(const State& state, const View& primitives, const Index& cell) {
  for (const int s : {0, 1}) {
    const Fluid& fluid = s == 0 ? state.ion : state.electron;
    const FluidVector values{fluid.rho, fluid.u.x, fluid.u.y, fluid.u.z, fluid.p};
    for (int v = 0; v < 5; ++v) primitives(slot::fluid(s) + v, cell) = values[v];
  }
  store_fields(state, primitives, cell);
}

void set_initial_state(const Plan& plan, TileTeam& team, const View& conserved_state) {
  const Mesh& mesh = plan.domain.mesh;
  team.for_each_patch([&](const Patch& patch, Workspace&) {
    const View out = conserved_state.shifted(patch.offset);
    for_each_cell(patch.tile, [&](const Index& at) {
      const Index cell = plus(patch.tile.first, at);
      const State state = sample_initial_state(*plan.run.problem, mesh, cell);
      require_physical(state, mesh, cell, "initial");
      for (const int s : {0, 1}) {
        const FluidVector u =
            conserved(s == 0 ? state.ion : state.electron, plan.physics().species(s).gamma);
        for (int v = 0; v < 5; ++v) out(slot::fluid(s) + v, at) = u[v];
      }
      store_fields(state, out, at);
      for (int v = slot::extra; v < plan.variables; ++v) out(v, at) = 0;
    });
    if (const auto lost = kernels::find_inadmissible(patch.tile.cells, out)) {
      refuse(mesh, plus(patch.tile.first, lost->cell), "initial",
             fmt::format("p_{} is lost in the rounding of the energy, or the energy overflows",
                         species_names[lost->species]));
    }
  });
  team.rethrow();
}

std::vector<std::string> start_warnings(const Plan& plan, const Diagnostics& start,
                                        const ConstView& primitives) {
  const Mesh& mesh = plan.domain.mesh;
  const Physics& physics = plan.physics();
  const double volume = mesh.length(0) * mesh.length(1) * mesh.length(2);
  double finest = mesh.spacing(0);
  for (int axis = 1; axis < mesh.dimension; ++axis) finest = std::min(finest, mesh.spacing(axis));
  const double gradient = std::sqrt(2 * physics.kappa * start.energy_field / volume) / finest;
  const double charge = physics.kappa / volume *
                        (std::abs(physics.ion.charge_to_mass) * start.mass_ion +
                         std::abs(physics.electron.charge_to_mass) * start.mass_electron);

  // Far above rounding, and far below what sampling a smooth field at the centres gives.
  constexpr double noticeable = 1e-10;
  std::vector<std::string> warnings;
  if (start.div_b.max > noticeable * gradient) {
    warnings.push_back(fmt::format(
        "the initial state breaks div B = 0: max |div B| = {:.3g}, mean {:.3g}; a B from a vector "
        "potential has no such error",
        start.div_b.max, start.div_b.l1));
  }
  if (start.gauss.max > noticeable * (gradient + charge)) {
    warnings.push_back(fmt::format(
        "the initial state breaks Gauss's law: max |div E - kappa rho_c| = {:.3g}, mean {:.3g}",
        start.gauss.max, start.gauss.l1));
  }
  if (plan.run.settings.current == Current::flux) {
    constexpr double reliable = 20;
    if (const double width = skin_depths_in_a_cell(plan, primitives); width > reliable) {
      warnings.push_back(fmt::format(
          "physics.current = flux is too stiff here: a cell is {:.3g} ion skin depths wide, and "
          "beyond {} the scheme heats the plasma and may fail; refine the mesh or use "
          "physics.current = cell",
          width, reliable));
    }
  }
  return warnings;
}

}  // namespace relplasma
