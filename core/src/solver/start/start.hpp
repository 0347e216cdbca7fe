// The state that a run starts from, and what is amiss with it. Every rank must call these.
#pragma once

#include "solver/measuring/diagnostics.hpp"
#include "solver/mesh/metric_arrays.hpp"

namespace relplasma {

/// Fills the conserved variables.
void set_initial_state(const Plan& plan, TileTeam& team, const View& conserved);

/// `adopted` says that the start's Gauss error has become a background.
std::vector<std::string> start_warnings(const Plan& plan, const Diagnostics& start,
                                        const ConstView& primitives, bool adopted);

}  // namespace relplasma
