// The energy and the masses that cross the sides of the box in a stage, for the ledger.
#pragma once

#include "solver/stepping/tile_stage.hpp"

namespace relplasma {

/// Those of the fluids and the debt, once their fluxes stand.
void count_fluid_outflow(const TileStage& tile);

void count_field_outflow(const TileStage& tile, const TileField& field);

/// On a uniform Cartesian mesh.
inline TileField plain_field(const TileStage& tile) {
  const ConstView fields = tile.input().from(slot::b);
  const kernels::FieldForms forms{fields, fields, fields};
  return {tile.shape(), tile.input(), {forms, forms, forms}};
}

}  // namespace relplasma
