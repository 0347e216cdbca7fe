// Kernels that find the cells which need a first-order flux. They set `troubled` to 1 there, and
// say whether they found any. Views hold the whole state.
#pragma once

#include "relplasma/tile.hpp"

namespace relplasma::kernels {

/// Across such a jump the entropy-stable dissipation is far too large: for either species, a factor
/// of 100 in the pressure, or a Lorentz factor of 1.5 between the velocities along the axis.
extern bool (*const find_strong_jumps)(const Tile& tile, const ConstView& primitives,
                                       const View& troubled);

/// The same test, for the one face below `cell`.
extern bool (*const is_strong_jump)(const ConstView& primitives, int axis, const Index& cell);

/// Where U + dt L is inadmissible. L is the fluids' `rates`, plus `more_rates` if they have data.
extern bool (*const find_drained)(const Physics& physics, const Index& cells,
                                  const ConstView& primitives, const ConstView& rates,
                                  const ConstView& more_rates, double dt, const View& troubled);

}  // namespace relplasma::kernels
