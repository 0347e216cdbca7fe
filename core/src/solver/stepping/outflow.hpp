// The energy and the masses that cross the sides of the box in a stage, for the ledger.
#pragma once

#include "solver/stepping/tile_stage.hpp"

namespace relplasma {

/// Those of the fluids and the debt, once their fluxes stand.
void count_fluid_outflow(const TileStage& tile);

/// That of the field, whose `forms` go by axis.
void count_field_outflow(const TileStage& tile, const std::array<kernels::FieldForms, 3>& forms);

/// The power that leaves as E x B_0, which the field's own flux lacks. `lines` is as in FieldForms.
double background_outflow(const TileStage& tile, const ConstView& lines);

}  // namespace relplasma
