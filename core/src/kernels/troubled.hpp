// Kernels that find the cells which need a first-order flux. Each sets `troubled` to 1 there, and
// says whether it found any. `primitives` holds the whole state.
#pragma once

#include "kernels/transport.hpp"

namespace relplasma::kernels {

/// Across such a jump the entropy-stable dissipation is far too large: for either species, a factor
/// of 100 in the pressure, or a Lorentz factor of 1.5 between the velocities along the axis.
bool find_strong_jumps(const Tile& tile, const ConstView& primitives, const View& troubled);

/// The same test, for the one face below `cell`.
bool is_strong_jump(const ConstView& primitives, int axis, const Index& cell);

/// Where U + dt L is inadmissible.
bool find_drained(const Physics& physics, const Tile& tile, const ConstView& primitives,
                  const std::array<FaceFluxes, 2>& fluxes, double dt, const View& troubled);

}  // namespace relplasma::kernels
