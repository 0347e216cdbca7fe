// Maxwell's equations leave out the background field's own current. The work that it does and the
// force on it belong to the body that carries it.
#pragma once

#include "kernels/field/curved_field.hpp"
#include "solver/stepping/tile_stage.hpp"

namespace relplasma {

/// After the field's rates. `stored` is the power that goes into the product of the background
/// field and the rest. It uses up the task's scratch space.
void count_background(const TileStage& tile, const kernels::CurvedFieldTask& task, double stored);

}  // namespace relplasma
