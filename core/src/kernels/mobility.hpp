// How readily a plasma carries a current.
#pragma once

#include <cmath>

#include "relplasma/plugin.hpp"

namespace relplasma {

/// r^2 rho / h, which is the square of the plasma frequency over kappa; of one species, and of
/// both.
inline double mobility(const Species& species, const Fluid& fluid) {
  return std::pow(species.charge_to_mass * fluid.rho, 2) /
         species.gas().enthalpy(fluid.rho, fluid.p);
}
inline double mobility(const Physics& physics, const State& state) {
  return mobility(physics.ion, state.ion) + mobility(physics.electron, state.electron);
}

}  // namespace relplasma
