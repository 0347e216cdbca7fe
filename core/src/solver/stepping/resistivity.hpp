// A resistivity that varies with position, time or the current.
#pragma once

#include "kernels/coupling/implicit.hpp"
#include "solver/mesh/tile_team.hpp"

namespace relplasma {

/// Its functions throw InputError, with the place, for a value that is negative or not finite.
class Resistivity {
 public:
  Resistivity(const Plan& plan, TileTeam& team);

  /// One variable, with no data if the resistivity is a constant. `primitives` give the current;
  /// without data it is 0.
  ConstView on(const Patch& patch, double time, const ConstView& primitives,
               Workspace& space) const;

  /// After a solve with the values of on(): moves them to where the law and the current that they
  /// allow agree, and says whether the stage must be solved again. Lagging a steep law would make
  /// the current flip from stage to stage.
  bool follow_current(const Tile& tile, double time, const kernels::SolveTask& solved,
                      Workspace& space) const;

  /// Likewise, after that second solve. follow_current() takes the current for Ohm's, but at a
  /// shock it may be convected, turned by the field or starved. Where the law still disagrees, this
  /// finds the resistivity by solving the cell itself.
  bool settle(const Tile& tile, double time, const kernels::SolveTask& solved,
              Workspace& space) const;

  [[nodiscard]] std::size_t bytes() const { return fixed_.bytes(); }

 private:
  [[nodiscard]] double at(const Tile& tile, const Index& cell, double time, double current) const;
  /// Where the law meets the current: if that follows Ohm's law, and as trial solves show it.
  [[nodiscard]] double estimate(const Tile& tile, const Index& cell, double time,
                                const kernels::SolveTask& solved) const;
  [[nodiscard]] double search(const Tile& tile, const Index& cell, double time,
                              const kernels::SolveTask& solved, double guess) const;
  /// Gives each solved cell the resistivity `better(cell)`, and says whether any has changed.
  template <class Better>
  bool revise(const Tile& tile, const kernels::SolveTask& solved, Workspace& space,
              const Better& better) const;

  const Plan& plan_;
  const Settings::Resistivity& law_;
  Field fixed_;  ///< of a law in position alone
};

}  // namespace relplasma
