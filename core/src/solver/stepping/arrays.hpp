// The arrays that a rank keeps between stages.
#pragma once

#include "solver/mesh/tile_team.hpp"
#include "solver/stepping/rough_faces.hpp"

namespace relplasma {

struct Arrays {
  /// What scheme.flux_once keeps of a tile's first stage.
  struct Held {
    RoughFaces rough;
    Field mass;  ///< by axis, the part of the total mass flux that is fixed; it carries the debt
    Field fluids{};  ///< that part of both fluids' whole flux, if they share their heat
  };

  Arrays(const Plan& plan, TileTeam& team);

  [[nodiscard]] const View& impulse_after(int stage) const {
    return impulse[stage % impulse.size()].view();
  }
  [[nodiscard]] std::size_t bytes() const;

  std::vector<Field> state;   ///< numbered as in Schedule
  std::vector<Field> totals;  ///< likewise, of those that hold sums
  /// kappa times the current applied so far in the step, integrated over time, less the old E.
  /// Stages that may be redone write two in turn.
  std::vector<Field> impulse;
  Field first_source;  ///< tau S of an implicit first stage, which takes less memory than its sums
  Field gauss_share;   ///< psi, if there are totals
  Field adiabats;      ///< of the two species, if they share their heat
  std::vector<Held> held;  ///< by tile
};

}  // namespace relplasma
