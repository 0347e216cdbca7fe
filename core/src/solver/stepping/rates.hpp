// All that is explicit in a stage, on a few rows: transport, sources, forcing and the coupling.
#pragma once

#include "solver/stepping/sums.hpp"

namespace relplasma {

/// From the tile's fluxes and Maxwell rates. Marks the cells that they would drain.
void add_transport(const TileStage& rows, Sums& sums);

/// The source plugins, which go with the transport, and the bookkeeping of absorbing layers.
void add_outside(const TileStage& rows, Sums& sums);

/// The coupling and the problem's forcing, of a stage before this one that has not added them
/// itself.
void add_input_source(const TileStage& rows, Sums& sums);

/// The forcing of this stage, if it is implicit. A forcing always goes with the coupling, which it
/// often balances.
void add_forcing(const TileStage& rows, Sums& sums);

}  // namespace relplasma
