// Warns of cool gas that the scheme heats as it falls. Its heat is a small remainder of its energy,
// so a small error in the speed of the fall is a great one in the temperature.
#pragma once

#include <utility>

#include "solver/body/region.hpp"
#include "solver/measuring/worst_cell.hpp"
#include "solver/mesh/metric_arrays.hpp"

namespace relplasma {

/// Every rank must make the same calls. `primitives` has its ghost cells.
class FallWatch {
 public:
  FallWatch(const Plan& plan, TileTeam& team, const MetricArrays& metrics, const BodyRegion& body)
      : plan_(plan), team_(team), metrics_(metrics), body_(body), tiles_(team.patches().size()) {}

  void check(const ConstView& primitives, double time);
  std::vector<std::string> take_warnings() { return std::exchange(warnings_, {}); }

 private:
  /// In a magnetosphere, whose plasma a source makes on the spot, the entropy need not be smooth.
  [[nodiscard]] bool is_supplied(const State& state) const;
  /// The second difference of a species' ln(p / rho^gamma) where it has a peak or a dip that no
  /// shock explains, in a supersonic fall that the cells resolve poorly. Otherwise 0.
  [[nodiscard]] double spike(const ConstView& primitives, int species, int axis,
                             const Index& cell) const;

  const Plan& plan_;
  TileTeam& team_;
  const MetricArrays& metrics_;
  const BodyRegion& body_;
  std::vector<RatedCell> tiles_;
  bool told_ = false;
  std::vector<std::string> warnings_;
};

}  // namespace relplasma
