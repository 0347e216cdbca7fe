// From the sum that a stage starts from to its output, on a few rows.
#pragma once

#include "solver/stepping/sums.hpp"

namespace relplasma {

/// Marks the cells where `start` is inadmissible, if the repair asks for that.
void test_sum(const TileStage& rows, const ConstView& start);

/// Writes the stage's output, and gives the later sums its source. Notes the cells that fail.
void solve(const TileStage& rows, const View& start, Sums& sums);

/// The primitives of a conserved state.
void recover(const Plan& plan, const Tile& tile, const ConstView& conserved, const View& primitives,
             Workspace& space, TileResult& result);

}  // namespace relplasma
