// The repair that survives negative Runge-Kutta weights. A marked cell takes the first-order flux
// of the step's first state in every stage, so each stage there is a forward Euler step, which is
// admissible. Marks last through the step and its retries.
#pragma once

#include <span>

#include "solver/tile_sweep.hpp"

namespace relplasma {

/// Every rank must make the same calls. Each returns how many cells it has marked on all ranks.
class StepRepair {
 public:
  StepRepair(Repair& repair, TileTeam& team, Halo& halo)
      : repair_(repair), team_(team), halo_(halo) {}

  /// Before a step: the cells beside a strong jump, to a ghost cell too.
  std::int64_t mark_jumps(const ConstView& primitives);
  /// After a failed stage: its failed cells and their neighbours. 0 if all had their mark already.
  std::int64_t mark_failures(std::span<const TileResult> results);
  /// Ends a round that has marked cells, and marks their face neighbours.
  std::int64_t spread();

 private:
  /// Sums `mark(patch, workspace)` over all tiles of all ranks.
  template <class Mark>
  std::int64_t count(const Mark& mark);

  Repair& repair_;
  TileTeam& team_;
  Halo& halo_;
};

}  // namespace relplasma
