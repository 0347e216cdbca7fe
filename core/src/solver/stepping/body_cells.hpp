// What a stage does in the cells of a conducting body, on a few rows. The fluxes and Maxwell's
// equations treat them like all others, and only their B is kept.
#pragma once

#include "solver/stepping/tile_stage.hpp"

namespace relplasma {

/// Enters in the ledger what has flowed into the body, and then replaces its cells in `start` by a
/// plasma at rest, on which no solve can fail.
void empty_body(const TileStage& rows, const View& start);

/// Gives the stage's output the body's own state.
void impose_body(const TileStage& rows);

}  // namespace relplasma
