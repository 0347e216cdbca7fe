// The energy that crosses the mesh's boundary in a stage, for the ledger.
#pragma once

#include "kernels/field/field_energy.hpp"
#include "solver/stepping/tile_stage.hpp"

namespace relplasma {

/// That of the fluids and the debt, once their fluxes stand.
void count_fluid_outflow(const TileStage& tile);

/// That of the field, whose `forms` go by axis.
void count_field_outflow(const TileStage& tile, const std::array<kernels::FieldForms, 3>& forms);

/// The field's damping would carry energy through walls. This gives it to the rate of the total
/// `energy` beside them.
void return_wall_energy(const TileStage& tile, const std::array<kernels::FieldForms, 3>& forms,
                        const View& energy);

/// Those of a uniform Cartesian mesh.
inline std::array<kernels::FieldForms, 3> plain_forms(const ConstView& primitives) {
  const kernels::FieldForms forms{primitives.from(slot::b), primitives.from(slot::b),
                                  primitives.from(slot::b)};
  return {forms, forms, forms};
}

}  // namespace relplasma
