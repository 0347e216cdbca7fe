// Makes the fluids carry the charge that Ampere's law moves. Otherwise their truncation errors
// leave a charge of order r that div E does not know, which acts as a charged background at rest.
#pragma once

#include "kernels/metric.hpp"

namespace relplasma::kernels {

/// Variables of the scratch space. `mass` and `inertia` are D and rho h Gamma, times beta. On a
/// curved mesh `charge` and `current` are those of a whole cell, and `on_axis` is what crosses an
/// axis.
namespace moved {
enum : int {
  charge,
  current,
  gauss = current + 3,
  plasma,
  lorentz,
  mass = lorentz + 2,
  inertia = mass + 2,
  on_axis = inertia + 2,
  count
};
}  // namespace moved

inline constexpr int charge_flux_scratch = moved::count;

struct ChargeFluxTask {
  CurvedCells cells;
  Physics physics;
  ConstView primitives;  ///< the whole state
  ConstView background;  ///< a fixed charge density, or no data
  ConstView external;    ///< the part of E that external currents have made, or no data
  View scratch;
  ConstView wanted{};  ///< by axis, the faces to be corrected; no data for all
};

/// Fills the scratch space. The sides of the box then correct its ghost cells.
extern void (*const find_charges)(const ChargeFluxTask& task);

/// After that, adds to the species' fluxes until they carry the charge
///   I[J] - K[rho_c] - (jump of G) / 5,   with G = rho_c - div E / kappa.
/// Each answers as it would to a small electric potential, at a fixed temperature and velocity.
/// That is a projection in the norm of the free energy, so a damping stays a damping. Any other
/// split makes some uniform plasma unstable. On a curved mesh the fluxes are still the local ones,
/// and carry that charge once curve_fluxes() has acted on them.
extern void (*const match_charge_flux)(const ChargeFluxTask& task, const FluidFluxes& fluxes);

}  // namespace relplasma::kernels
