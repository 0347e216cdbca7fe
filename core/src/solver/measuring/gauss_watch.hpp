// Warns of a side whose inflow breaks Gauss's law.
#pragma once

#include <utility>

#include "solver/boundaries/sides.hpp"

namespace relplasma {

/// The charge flux diffuses an error in Gauss's law, but can't keep up with one that goes on
/// entering. The watch reads the ghost cells alone, as a jump to the cells inside soon passes.
class GaussWatch {
 public:
  GaussWatch(const Plan& plan, const MetricArrays& metrics, const Sides& sides);

  /// Every rank must call it. `fixed_charge` may have no data.
  void check(const ConstView& primitives, const ConstView& fixed_charge, double time);
  std::vector<std::string> take_warnings() { return std::exchange(warnings_, {}); }

 private:
  /// Sums over the ghost cells from which plasma enters.
  enum Sum { cells, error, terms, negligible, count };
  using Sums = std::array<double, count>;

  [[nodiscard]] bool near_edge(const Side& side, const Index& cell) const;
  [[nodiscard]] int fewest_cells(const Side& side) const;
  void add(Sums& sums, const Side& side, const Index& ghost, const ConstView& primitives,
           double fixed_charge) const;

  const Plan& plan_;
  const MetricArrays& metrics_;
  std::vector<const Side*> watched_;
  std::vector<std::string> warnings_;
};

}  // namespace relplasma
