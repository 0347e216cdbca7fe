// How long a step the source plugins allow: beforehand by their fastest rates, and afterwards by
// what they did in it.
#pragma once

#include "solver/body/region.hpp"

namespace relplasma {

/// The source's fastest rate on the tile. Throws SolutionError if that is no rate.
double checked_rate(const NamedSource& source, const Tile& tile, const ConstView& primitives,
                    double time);

/// A faster rate changes a cell by too much in `dt`, or is far above the one `expected`.
double unsurprising_rate(const Plan& plan, double dt, double expected);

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
