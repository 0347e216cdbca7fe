// The steps of a stage that physics.electron_heating adds. Each does nothing without it.
#pragma once

#include "solver/stepping/tile_stage.hpp"

namespace relplasma {

/// On a tile, after its fluxes are final: carries each species' adiabat along.
void carry_adiabats(const TileStage& t);
/// On some rows: what these rates do over the time `span` is not shared.
void feed_adiabats(const TileStage& t, const ConstView& primitives, const ConstView& rates,
                   double span);
/// Where a source floods a cell in one step, its heat is not shared.
void spare_flooded_cells(const TileStage& t, const ConstView& primitives, const ConstView& rates);
/// After the last stage's solve. Says whether it has changed `start`.
bool share_heat(const TileStage& t, const View& start, const ConstView& solution);

}  // namespace relplasma
