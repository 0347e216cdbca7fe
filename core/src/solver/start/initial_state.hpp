// The state that a run starts from.
#pragma once

#include "solver/mesh/tile_team.hpp"

namespace relplasma {

/// Fills the conserved variables. Every rank must call it.
void set_initial_state(const Plan& plan, TileTeam& team, const View& conserved);

}  // namespace relplasma
