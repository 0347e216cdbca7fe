// The second half of a joint sweep: from a tile's fluxes to its sums and its solve. It takes a few
// rows at a time, which stay in cache while the solve fetches the next.
#pragma once

#include "solver/tile_sweep.hpp"

namespace relplasma {

/// The workspace holds the tile's fluxes and field rates, unless the sweep is the first.
TileResult finish_rows(const SweepContext& context, const Patch& patch, Workspace& space);

}  // namespace relplasma
