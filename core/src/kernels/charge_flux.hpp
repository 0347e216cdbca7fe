// Makes the fluids carry the charge that Ampere's law moves. Otherwise their truncation errors
// leave a charge of order r that div E does not know, which acts as a charged background at rest.
#pragma once

#include "kernels/transport.hpp"
#include "relplasma/maxwell_scheme.hpp"

namespace relplasma::kernels {

inline constexpr int charge_flux_scratch = 10;

struct ChargeFluxTask {
  Tile tile;
  Physics physics;
  FaceStencil stencil;
  Boundaries boundaries;
  ConstView primitives;  ///< the whole state
  ConstView background;  ///< a fixed charge density, or no data
  ConstView external;    ///< the part of E that external currents have made, or no data
  View scratch;
};

/// Moves as much mass from one species' flux to the other's as gives the charge flux
///   I[J] - K[rho_c] - (jump of G) / 4,   with G = rho_c - div E / kappa.
/// The charges must be opposite.
void match_charge_flux(const ChargeFluxTask& task, const std::array<FaceFluxes, 2>& fluxes);

}  // namespace relplasma::kernels
