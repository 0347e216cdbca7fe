// How long a step the source plugins allow: beforehand by their fastest rates, and afterwards by
// what they did in it.
#pragma once

#include "solver/body/region.hpp"

namespace relplasma {

/// The source's fastest rate on the tile, if its `rates` change a cell by too much in `dt`, or far
/// faster than `expected`; else 0.
double surprising_rate(const Plan& plan, const NamedSource& source, const Tile& tile, double time,
                       double dt, double expected, const ConstView& primitives,
                       const ConstView& rates);

/// Every rank must make the same calls.
class SourceSteps {
 public:
  using Rates = std::vector<double>;  ///< the fastest, of each source

  SourceSteps(const Plan& plan, TileTeam& team, const BodyRegion& body)
      : plan_(plan), team_(team), body_(body) {}

  Rates measure(const ConstView& primitives, double time);
  /// The step to plan.
  [[nodiscard]] double longest(const Rates& rates) const;

  /// These return the length at which a step from `time` must be redone, or `dt` if it stands: for
  /// a source that had such a `rate` at the time `seen`, and for a step that has ended in
  /// `primitives`.
  double shorten(const ConstView& primitives, double rate, double time, double seen, double dt);
  double review(const Rates& before, const Rates& after, const ConstView& primitives, double time,
                double dt);

 private:
  /// The step that ends just before a sudden change with time, or crosses it, or resolves it.
  double up_to_switch(const ConstView& primitives, double time, double end, double dt);

  const Plan& plan_;
  TileTeam& team_;
  const BodyRegion& body_;
};

}  // namespace relplasma
