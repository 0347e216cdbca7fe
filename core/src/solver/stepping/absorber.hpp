// Absorbing layers, which relax fluids and fields to the problem's boundary state after each step.
#pragma once

#include "solver/boundaries/boundary_states.hpp"
#include "solver/boundaries/sides.hpp"
#include "solver/stepping/ledger.hpp"
#include "solver/stepping/tracers.hpp"

namespace relplasma {

/// The relaxation is exact and mixes two admissible states, so it sets no limit on the step.
class Absorber {
 public:
  Absorber(const Plan& plan, TileTeam& team, const MetricArrays& metrics, const Sides& sides,
           const BodyRegion& body, Tracers& tracers);

  /// Over the step that has just ended at `time`. Every rank must call it.
  void relax(const View& conserved, double time, double dt, Ledger& ledger);

  [[nodiscard]] std::size_t bytes() const;

 private:
  [[nodiscard]] double rate_at(const Index& cell) const;
  /// Adds what the cell loses to the ledger's `shares`.
  void relax_cell(const View& conserved, const Index& cell, const State& target, double share,
                  std::span<double> shares) const;

  const Plan& plan_;
  TileTeam& team_;
  const MetricArrays& metrics_;
  const BodyRegion& body_;
  Tracers& tracers_;
  std::array<std::vector<double>, 3> rates_;  ///< along each axis of the block
  std::vector<BoundaryStates> targets_;       ///< by tile; empty for one outside the layers
};

}  // namespace relplasma
