#include "solver/mesh/two_fluids.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "solver/mesh/problem_states.hpp"

namespace relplasma {
namespace {

using Pair = std::array<double, 2>;  // by species

constexpr const char* remedy =
    "; raise rho or the charge-to-mass ratios, or make the fields smoother there";

std::string fault_of(const OneFluid& plasma) {
  for (const auto& [name, value] : {std::pair{"rho", plasma.rho},
                                    {"p", plasma.p},
                                    {"temperature_ratio", plasma.temperature_ratio}}) {
    if (!(value > 0) || !std::isfinite(value))
      return fmt::format("{} is {}, and must be positive and finite", name, value);
  }
  if (!std::isfinite(dot(plasma.u, plasma.u)))
    return "the speed |v| is not below 1, the speed of light";
  return std::isfinite(dot(plasma.b, plasma.b)) ? "" : "B is not finite";
}

Pair pressure_shares(const Pair& r, const Pair& rho, double temperature_ratio) {
  const double ion = std::abs(r[0]) * rho[0];
  const double electron = temperature_ratio * std::abs(r[1]) * rho[1];
  return {ion / (ion + electron), electron / (ion + electron)};
}

double proper_density(double density, double flux) {
  return std::sqrt((density - flux) * (density + flux));
}

// A drift makes a species' proper density less than its `density` in the common frame. This adds
// neutral plasma until the proper ones sum to `total`. Their sum is concave, so Newton's method
// rises to the root.
Pair with_proper_total(const Physics& physics, Pair density, const Pair& flux, double total) {
  constexpr int most_steps = 60;
  for (int step = 0; step < most_steps; ++step) {
    double lack = total, slope = 0;
    for (const int s : {0, 1}) {
      const double proper = proper_density(density[s], flux[s]);
      lack -= proper;
      slope += physics.neutral_share(s) * density[s] / proper;
    }
    if (!(lack > 1e-15 * total)) break;
    for (const int s : {0, 1}) density[s] += physics.neutral_share(s) * lack / slope;
  }
  return density;
}

}  // namespace

State neutral_state(const Physics& physics, const OneFluid& plasma) {
  const double p_ion = plasma.p / (1 + plasma.temperature_ratio);
  return {{physics.neutral_share(0) * plasma.rho, plasma.u, p_ion},
          {physics.neutral_share(1) * plasma.rho, plasma.u, plasma.temperature_ratio * p_ion},
          plasma.b,
          ideal_field(plasma)};
}

// In the frame of u there is no E. Each species there carries the share of the current that it has
// of the pressure, so both are in balance where the whole is.
State two_fluids(const Physics& physics, const OneFluid& plasma, const Carried& carried,
                 const Mesh& mesh, const Index& cell, const char* role) {
  if (!physics.opposite_charges()) {
    throw InputError(
        "to split one fluid into two, ion.charge_to_mass and electron.charge_to_mass must have "
        "opposite signs");
  }
  const auto fail = [&](const std::string& fault) { refuse(mesh, cell, role, fault); };
  if (const std::string fault = fault_of(plasma); !fault.empty()) fail(fault);

  // The four-current is charge * u + conduction, whose parts are at right angles.
  const Vec3& u = plasma.u;
  const double lorentz = std::sqrt(1 + dot(u, u));
  const double charge = lorentz * carried.charge - dot(u, carried.current);
  const Vec3 conduction = carried.current - charge * u;
  const Vec3 across = cross(u, conduction);
  const double current = std::sqrt(dot(conduction, conduction) + dot(across, across)) / lorentz;
  if (!std::isfinite(current)) {
    fail(
        "the velocity or B is not finite in a cell nearby, perhaps beyond the box, and the "
        "charge and the current need their differences");
  }

  const Pair r{physics.ion.charge_to_mass, physics.electron.charge_to_mass};
  Pair density{};
  for (const int s : {0, 1}) {
    density[s] = physics.neutral_share(s) * plasma.rho + charge / (r[s] - r[1 - s]);
    if (density[s] > 0) continue;
    fail(fmt::format(
        "the species can't carry the charge that Gauss's law needs: in the plasma's frame it is "
        "{:.3g}, and {}s alone would have {:.3g}{}",
        charge, species_names[1 - s], r[1 - s] * plasma.rho, remedy));
  }
  const Pair share = pressure_shares(r, density, plasma.temperature_ratio);
  Pair flux{};
  for (const int s : {0, 1}) {
    flux[s] = share[s] * current / std::abs(r[s]);
    if (flux[s] < density[s]) continue;
    fail(fmt::format(
        "the species can't carry the current that Ampere's law needs: in the plasma's frame it is "
        "{:.3g}, so the {}s would drift at {:.3g} times the speed of light{}",
        current, species_names[s], flux[s] / density[s], remedy));
  }

  density = with_proper_total(physics, density, flux, plasma.rho);
  const Pair rho{proper_density(density[0], flux[0]), proper_density(density[1], flux[1])};
  const Pair heat = pressure_shares(r, rho, plasma.temperature_ratio);
  const auto fluid = [&](int s) {
    return Fluid{rho[s], density[s] / rho[s] * u + share[s] / (r[s] * rho[s]) * conduction,
                 heat[s] * plasma.p};
  };
  const State state{fluid(0), fluid(1), plasma.b, ideal_field(plasma)};
  require_physical(state, mesh, cell, role);
  return state;
}

}  // namespace relplasma
