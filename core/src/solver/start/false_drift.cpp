#include "solver/start/start.hpp"

#include <algorithm>

#include "kernels/mobility.hpp"
#include "parallel/communicator.hpp"
#include "solver/mesh/box.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {
namespace {

Vec3 pressure_gradient(const Plan& plan, const ConstView& primitives, const Index& cell) {
  const Mesh& mesh = plan.domain.mesh;
  const Index place = plus(plan.domain.first, cell);
  const Vec3 scale = mesh.metric(place).scale;
  Vec3 gradient;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    const auto p = [&](int steps) {
      const State state = state_at(primitives, neighbour(cell, axis, steps));
      return state.ion.p + state.electron.p;
    };
    gradient[axis] = (p(1) - p(-1)) / (2 * scale[axis] * mesh.step(axis, place[axis]));
  }
  return gradient;
}

// The square of the current that a changing E would carry in place of the fluids. Of a force that
// nothing balances, the field's inertia takes the share b^2 / (b^2 + kappa rho h).
double false_current2(const Physics& physics, const State& state, const Vec3& pressure_gradient) {
  double charge = 0, enthalpy = 0;
  Vec3 current;
  for (const int s : {0, 1}) {
    const Fluid& fluid = s == 0 ? state.ion : state.electron;
    const Species& species = physics.species(s);
    charge += species.charge_to_mass * fluid.rho * fluid.lorentz();
    current = current + species.charge_to_mass * fluid.rho * fluid.u;
    enthalpy += species.gas().enthalpy(fluid.rho, fluid.p);
  }
  const Vec3 v = state.bulk_velocity();
  const Vec3 force = charge * state.e + cross(current, state.b) - pressure_gradient -
                     (dot(current, state.e) - dot(v, pressure_gradient)) * v;
  const double b2 = dot(state.b, state.b) - dot(state.e, state.e);
  if (!(b2 > 0)) return 0;
  const Vec3 across = 1 / (b2 + physics.kappa * enthalpy) * cross(force, state.b);
  return dot(across, across) * b2 / dot(state.b, state.b);
}

}  // namespace

double false_drift_energy(const Plan& plan, const BodyRegion& body, const ConstView& primitives) {
  const Physics& physics = plan.physics();
  double sum = 0;
  for_each_index({0, 0, 0}, plan.domain.cells, [&](const Index& cell) {
    if (body.contains(cell)) return;
    const State s = state_at(primitives, cell);
    const double p = s.ion.p + s.electron.p;
    // Each species carries the share of the current that it has of the pressure.
    const double inertia = (s.ion.p * s.ion.p / mobility(physics.ion, s.ion) +
                            s.electron.p * s.electron.p / mobility(physics.electron, s.electron)) /
                           (p * p);
    const double current2 = false_current2(physics, s, pressure_gradient(plan, primitives, cell));
    sum += std::min(1.0, inertia * current2 / (2 * p));
  });
  world::sum({&sum, 1});
  return sum / (static_cast<double>(plan.domain.mesh.cell_count()) - body.count());
}

}  // namespace relplasma
