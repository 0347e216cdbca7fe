// Kernels that find the cells which need a first-order flux, and the faces that are rough. Those
// for cells set `troubled` to 1 there, and say whether they found any. Views hold the whole state.
#pragma once

#include <functional>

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

/// Calls `visit(face)` where a species' density or pressure jumps by more than a factor of e, or
/// its four-velocity by more than 1/2, or a cell beside it resonates with the step, or falls fast
/// down a slope of `lapse`, which may have no data. From the face below the tile's first to the one
/// above its last.
extern void (*const for_each_steep_face)(const Tile& tile, const Physics& physics, double dt,
                                         const ConstView& primitives, const ConstView& lapse,
                                         int axis, const std::function<void(const Index&)>& visit);

}  // namespace relplasma::kernels
