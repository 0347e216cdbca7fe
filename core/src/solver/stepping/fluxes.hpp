// The steps of a stage that take a whole tile: the fluids' fluxes and the field's rates.
//
// Under scheme.flux_once a stage's flux is the cheap I[f], but on rough faces. What the costly flux
// of the first stage has beyond that is held, and enters every stage's sum at once.
#pragma once

#include "solver/stepping/tile_stage.hpp"

namespace relplasma {

/// Sets the cheap flux, if the scheme has one, and returns the parts that need the costly one.
std::span<const Box> cheap_fluxes(const TileStage& tile, const Box& whole);

/// The costly flux of one such part: the fluid plugin's, then with the right charge, and then on a
/// curved mesh that of the whole face.
void plugin_fluxes(const TileStage& part);
void match_charge(const TileStage& part);
void curve_fluxes(const TileStage& part);
/// Gives the stage's flux the costly one on the part's rough faces.
void adopt_rough_faces(const TileStage& tile, const Box& part);

/// The first-order flux beside marked cells, and then whatever the sides allow.
void repair_fluxes(const TileStage& tile);

/// What the final fluxes take along: the debt, what leaves the mesh, and the current.
void carry_along(const TileStage& tile);

void maxwell_rates(const TileStage& tile);

}  // namespace relplasma
