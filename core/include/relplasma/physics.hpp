// The state of the plasma at a point, and the constants of its equations. The speed of light is 1.
#pragma once

#include <array>
#include <cmath>

#include "relplasma/gas.hpp"
#include "relplasma/vec3.hpp"

namespace relplasma {

inline constexpr double pi = 3.14159265358979323846;

struct Species {
  double charge_to_mass = 0;
  /// The ratio of specific heats, in (1, 2]; or thermodynamics::taub_mathews.
  double gamma = 5.0 / 3.0;

  [[nodiscard]] thermodynamics::Gas gas() const { return {gamma}; }
};

struct Physics {
  Species ion;
  Species electron;
  double kappa = 1;  ///< div E = kappa rho_c: 1 in Heaviside-Lorentz units, 4 pi in Gaussian
  double resistivity = 0;

  /// 0 is the ions, 1 the electrons.
  [[nodiscard]] const Species& species(int index) const { return index == 0 ? ion : electron; }

  [[nodiscard]] bool opposite_charges() const {
    return ion.charge_to_mass * electron.charge_to_mass < 0;
  }
  /// A species' share of the mass of a neutral plasma; one half if the charges can't cancel.
  [[nodiscard]] double neutral_share(int index) const {
    const double other = species(1 - index).charge_to_mass;
    return opposite_charges() ? other / (other - species(index).charge_to_mass) : 0.5;
  }
};

/// One fluid in primitive variables.
struct Fluid {
  double rho = 0;  ///< proper density
  Vec3 u;          ///< four-velocity, Lorentz factor times v; see four_velocity()
  double p = 0;

  [[nodiscard]] double lorentz() const { return std::sqrt(1 + dot(u, u)); }
  [[nodiscard]] Vec3 velocity() const { return (1 / lorentz()) * u; }
};

struct State {
  Fluid ion;
  Fluid electron;
  Vec3 b;
  Vec3 e;

  /// The three-velocity of the rest mass.
  [[nodiscard]] Vec3 bulk_velocity() const {
    return (1 / (ion.rho * ion.lorentz() + electron.rho * electron.lorentz())) *
           (ion.rho * ion.u + electron.rho * electron.u);
  }
};

/// The four-velocity of a three-velocity. Not finite if |v| >= 1, and a run refuses such a state.
inline Vec3 four_velocity(const Vec3& v) { return (1 / std::sqrt(1 - dot(v, v))) * v; }

/// (D, mx, my, mz, energy) of one fluid, or their fluxes.
using FluidVector = std::array<double, 5>;

inline FluidVector conserved(const Fluid& fluid, double gamma) {
  const double lorentz = fluid.lorentz();
  const double inertia = thermodynamics::Gas{gamma}.enthalpy(fluid.rho, fluid.p) * lorentz;
  return {fluid.rho * lorentz, inertia * fluid.u.x, inertia * fluid.u.y, inertia * fluid.u.z,
          inertia * lorentz - fluid.p};
}

/// The exact flux along x.
inline FluidVector physical_flux(const Fluid& fluid, double gamma) {
  const double flow = thermodynamics::Gas{gamma}.enthalpy(fluid.rho, fluid.p) * fluid.u.x;
  return {fluid.rho * fluid.u.x, flow * fluid.u.x + fluid.p, flow * fluid.u.y, flow * fluid.u.z,
          flow * fluid.lorentz()};
}

/// Where each variable sits in a view of the whole state. A fluid takes five places:
/// (rho, ux, uy, uz, p) in primitives and (D, mx, my, mz, energy) in conserved variables.
namespace slot {
inline constexpr int ion = 0;
inline constexpr int electron = 5;
inline constexpr int b = 10;
inline constexpr int e = 13;
inline constexpr int extra = 16;  ///< the first of the Maxwell scheme's own variables
constexpr int fluid(int species) { return 5 * species; }
}  // namespace slot

}  // namespace relplasma
