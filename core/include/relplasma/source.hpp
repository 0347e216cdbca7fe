// The interface of a source: a force, a loss or a drive that sees the state of the plasma.
#pragma once

#include "relplasma/plugin.hpp"
#include "relplasma/tile.hpp"

namespace relplasma {

struct SourceTask {
  Tile tile;
  double time = 0;
  ConstView primitives;  ///< the whole state, indexed by `slot`; state_at() reads it
  /// Starts as zeros. From slot::fluid(species) on: the rate of D, then the four-force as the rates
  /// of momentum and energy. From slot::e on: an external current density J, of which the solver
  /// subtracts kappa J from the rate of E. The places of B are ignored.
  View rates;
};

/// A source is explicit: it is evaluated with the transport, at each stage's state and time.
class RELPLASMA_API Source : public Plugin {
 public:
  static constexpr const char* kind = "source";

  /// Fills `task.rates` on the tile's cells. A cell's rates must depend on its own position and
  /// state and on the time alone.
  virtual void rates(const SourceTask& task) const = 0;

  /// The inverse of the shortest time in which the source changes a cell of the tile by as much as
  /// it holds, or changes itself. The step stays a small part of that time; 0 sets no limit.
  [[nodiscard]] virtual double fastest_rate(const Tile& tile, const ConstView& primitives,
                                            double time) const = 0;

  /// Whether it sets an external current. Its tiles then reach into the ghost cells too, since the
  /// solver needs the charge that the current piles up.
  [[nodiscard]] virtual bool has_current() const { return false; }

  /// Whether the history gets a column for the mass that it adds.
  [[nodiscard]] virtual bool changes_mass() const { return false; }
};

}  // namespace relplasma
