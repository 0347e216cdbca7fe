#include "solver/regrid/plasma_response.hpp"

#include <algorithm>
#include <cmath>

namespace relplasma::regridding {
namespace {

// The most by which a correction may change a density, relative to itself, and a four-velocity, in
// the fluid's own frame.
constexpr double greatest_change = 0.5;

double length_of(const Vec3& v) { return std::sqrt(dot(v, v)); }

// At the same D and p.
void accelerate(Fluid& fluid, const Vec3& change) {
  const double mass = fluid.rho * fluid.lorentz();
  fluid.u = fluid.u + change;
  fluid.rho = mass / fluid.lorentz();
}

// The size that a small change of four-velocity has in the fluid's frame.
double felt(const Fluid& fluid, const Vec3& change) {
  const Vec3 across = cross(fluid.u, change);
  return std::sqrt(dot(change, change) + dot(across, across)) / fluid.lorentz();
}

void compress(Fluid& fluid, double change) {
  fluid.rho *= 1 + change;
  fluid.p *= 1 + change;
}

// Turns mass of one species into the other. Charges that sum to 0 so change neither total mass.
// Returns the charge that is left, as a rare species can give little.
double trade_mass(const Physics& physics, State& state, double charge) {
  if (!physics.opposite_charges()) return charge;
  const double ions = state.ion.rho * state.ion.lorentz();
  const double electrons = state.electron.rho * state.electron.lorentz();
  const double gap = physics.ion.charge_to_mass - physics.electron.charge_to_mass;
  const double most = greatest_change / 5 * std::min(ions, electrons);
  const double mass = std::clamp(charge / gap, -most, most);
  compress(state.ion, mass / ions);
  compress(state.electron, -mass / electrons);
  return std::abs(mass) < most ? 0 : charge - gap * mass;
}

Vec3 solve_symmetric(const std::array<Vec3, 3>& rows, const Vec3& right) {
  const Vec3 first = cross(rows[1], rows[2]);
  return 1 / dot(rows[0], first) *
         (right.x * first + right.y * cross(rows[2], rows[0]) + right.z * cross(rows[0], rows[1]));
}

}  // namespace

Carried carried_by(const Physics& physics, const State& state) {
  const double ions = physics.ion.charge_to_mass * state.ion.rho;
  const double electrons = physics.electron.charge_to_mass * state.electron.rho;
  return {ions * state.ion.lorentz() + electrons * state.electron.lorentz(),
          ions * state.ion.u + electrons * state.electron.u};
}

double inertia_of(const Species& species, const Fluid& fluid) {
  return species.gas().enthalpy(fluid.rho, fluid.p) * fluid.lorentz();
}

Vec3 flow_of(const Physics& physics, const State& state) {
  const double ions = inertia_of(physics.ion, state.ion);
  const double electrons = inertia_of(physics.electron, state.electron);
  return 1 / (ions * state.ion.lorentz() + electrons * state.electron.lorentz()) *
         (ions * state.ion.u + electrons * state.electron.u);
}

void follow_field(const Physics& physics, State& state, const Vec3& change) {
  const double inertia = inertia_of(physics.ion, state.ion) * state.ion.lorentz() +
                         inertia_of(physics.electron, state.electron) * state.electron.lorentz();
  const double b2 = dot(state.b, state.b);
  if (!(b2 > 0)) return;
  const Vec3 v = flow_of(physics, state);
  const Vec3 along = dot(v, state.b) / b2 * state.b, across = v - along;
  Vec3 shift = 1 / (b2 + physics.kappa * inertia) * cross(change, state.b);
  // Near the speed of light, E / B says little about the Lorentz factor.
  const double slack = 1 - dot(across, across);
  const double gain = 2 * std::abs(dot(across, shift)) + dot(shift, shift);
  shift = std::min(1.0, greatest_change * greatest_change * slack / gain) * shift;
  // The speed along B is kept in the frame of the drift.
  const Vec3 drift = across + shift;
  const Vec3 boost =
      four_velocity(drift + std::sqrt((1 - dot(drift, drift)) / slack) * along) - four_velocity(v);
  if (!std::isfinite(dot(boost, boost))) return;  // v has rounded to the speed of light
  for (const int s : {0, 1}) accelerate(fluid_of(state, s), boost);
}

double add_charge(const Physics& physics, State& state, double charge) {
  const double left = trade_mass(physics, state, charge);
  double response = 0, most = 0;
  for (const int s : {0, 1}) {
    const double r = physics.species(s).charge_to_mass;
    response += r * r * fluid_of(state, s).rho * fluid_of(state, s).lorentz();
    most = std::max(most, std::abs(r * left));
  }
  if (most == 0) return 0;
  const double share = std::min(1.0, greatest_change * response / most);
  for (const int s : {0, 1})
    compress(fluid_of(state, s), share * left * physics.species(s).charge_to_mass / response);
  return (1 - share) * left / charge;
}

// Newton's method for the impulse of an electric field that would drive this current.
double add_current(const Physics& physics, State& state, const Vec3& current) {
  if (!(length_of(current) > 0)) return 0;
  const Vec3 goal = carried_by(physics, state).current + current;
  std::array<double, 2> pull{};  // four-velocity for each unit of impulse
  for (const int s : {0, 1}) {
    const Fluid& fluid = fluid_of(state, s);
    pull[s] = physics.species(s).charge_to_mass * fluid.rho * fluid.lorentz() /
              inertia_of(physics.species(s), fluid);
  }
  constexpr int most_steps = 4;
  double allowed = greatest_change;
  for (int step = 0; step < most_steps; ++step) {
    const Vec3 lack = goal - carried_by(physics, state).current;
    std::array<Vec3, 3> response{};
    for (const int s : {0, 1}) {
      const Fluid& fluid = fluid_of(state, s);
      const double size = physics.species(s).charge_to_mass * fluid.rho * pull[s];
      const Vec3 v = fluid.velocity();
      for (int k = 0; k < 3; ++k) {
        response[k] = response[k] - size * v[k] * v;
        response[k][k] += size;
      }
    }
    const Vec3 impulse = solve_symmetric(response, lack);
    const double size =
        std::max(felt(state.ion, pull[0] * impulse), felt(state.electron, pull[1] * impulse));
    if (!std::isfinite(size)) return 1;
    const double share = std::min(1.0, allowed / size);
    for (const int s : {0, 1}) accelerate(fluid_of(state, s), share * pull[s] * impulse);
    if (share < 1) return length_of(goal - carried_by(physics, state).current) / length_of(current);
    if (size < 1e-8) break;
    allowed -= size;
  }
  return 0;
}

}  // namespace relplasma::regridding
