// Densities, velocities and pressures are remapped, and so the fluids' energy is not conserved.
#pragma once

#include "solver/regrid/transfer.hpp"

namespace relplasma::regridding {

/// Gives each species the total of its remapped energy, by changing its pressure where that energy
/// differs most, as at a shock. A pressure stays within the old ones nearby, so a cold flow is
/// spared.
void restore_fluid_energy(const Parts& parts, const Transfer& transfer, std::vector<State>& states);

}  // namespace relplasma::regridding
