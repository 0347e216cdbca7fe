// The Runge-Kutta sums of a few rows: that of the stage itself, and those of the later ones.
#pragma once

#include "solver/stepping/tile_stage.hpp"

namespace relplasma {

/// Collects rates, and then adds them all in one pass over each sum.
class Sums {
 public:
  using Weight = double StagePlan::Sum::*;

  explicit Sums(const TileStage& rows) : rows_(rows) {}

  /// For the variables from `first` up to `end`, and for the totals from `first_total` on.
  /// Each sum gets its `weight` of them, over the time `span`.
  void add(const ConstView& rates, Weight weight, double span, int first, int end,
           int first_total = 4);

  /// The same for tau S, as a solve gives it.
  void add_solved(const ConstView& source, Weight weight, double implicit);

  /// Sets the state that the stage's solve starts from, and returns it.
  [[nodiscard]] View write_own() const;
  void write_later() const;

 private:
  void write(std::span<const StagePlan::Sum> sums, const View& own) const;

  const TileStage& rows_;
  int count_ = 0;
  std::array<kernels::Term, kernels::most_terms> terms_;
  std::array<kernels::Term, kernels::most_terms> total_terms_;
  std::array<std::pair<Weight, double>, kernels::most_terms> weights_;
};

}  // namespace relplasma
