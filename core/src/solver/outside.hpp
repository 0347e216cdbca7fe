// What acts on the plasma from outside: sources and forcing, and the bookkeeping that they and
// absorbing layers need.
#pragma once

#include "solver/ledger.hpp"

namespace relplasma {

/// Sets the workspace's `rates` of all summed variables, or returns false if the case has none.
/// Adds the energy that they give in the time `span` to the ledger's `shares`.
bool set_outside_rates(const Plan& plan, const Tile& tile, double time, const ConstView& primitives,
                       double span, std::span<double> shares, Workspace& space);

/// Of all sources on the tile.
double fastest_source_rate(const Plan& plan, const Tile& tile, double time,
                           const ConstView& primitives);

}  // namespace relplasma
