// All that is explicit in a stage, on a few rows: transport, sources, forcing and the coupling.
#pragma once

#include "solver/stepping/sums.hpp"

namespace relplasma {

/// The primitives that sources and the geometry act on. On a curved mesh, a marked cell has those
/// that its fluxes have.
ConstView state_for_forces(const TileStage& rows);

/// From the tile's fluxes and Maxwell rates. Marks the cells that they would drain.
void add_transport(const TileStage& rows, const ConstView& forced, Sums& sums);

/// Marks those cells, and does nothing else.
void probe_drain(const TileStage& rows);

/// After that: the source plugins, which go with the transport, and the bookkeeping of absorbing
/// layers.
void add_outside(const TileStage& rows, const ConstView& forced, Sums& sums);

/// The coupling and the problem's forcing, of a stage before this one that has not added them
/// itself.
void add_input_source(const TileStage& rows, Sums& sums);

/// The forcing of this stage, if it is implicit. A forcing always goes with the coupling, which it
/// often balances.
void add_forcing(const TileStage& rows, Sums& sums);

}  // namespace relplasma
