// The steps of a stage that take a whole tile: the fluids' fluxes and the field's rates.
//
// Under scheme.flux_once a stage's flux is the cheap I[f], but on rough faces. What the costly flux
// of the first stage has beyond that is held, and enters every stage's sum at once.
#pragma once

#include "solver/stepping/tile_stage.hpp"

namespace relplasma {

/// In the stage that holds the costly flux.
void find_rough_faces(const TileStage& tile);

/// On a tile or a box of it: the cheap flux, if the scheme has one. Where it is needed the costly
/// one, which is the fluid plugin's, with the right charge, and on a curved mesh that of the whole
/// face. Then the first-order flux beside marked cells, and whatever the sides allow.
void fluid_fluxes(const TileStage& part);

/// What the final fluxes take along: the debt, what leaves the mesh, and the current.
void carry_along(const TileStage& tile);

void maxwell_rates(const TileStage& tile);

}  // namespace relplasma
