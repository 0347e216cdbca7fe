// The first-order flux on the faces of troubled cells.
#pragma once

#include "solver/halo.hpp"

namespace relplasma {

/// A stage runs in rounds. Each round marks the cells that it finds troubled, and the next redoes
/// the tiles that those marks touch. A round sees only the marks of earlier rounds, so the result
/// does not depend on the order of the tiles, nor on how the mesh is split.
class Repair {
 public:
  Repair(const Plan& plan, TileTeam& team)
      : plan_(plan), team_(team), marks_(plan.shape(1)), newest_(team.patches().size()) {}

  /// Whether the round before marked a cell in the tile or beside it.
  [[nodiscard]] bool needs_redo(const Patch& patch) const {
    return newest_[patch.number] >= first_new_;
  }

  /// Gives species `s` the Lax-Friedrichs flux of `primitives`, at the speed of light, on the faces
  /// of marked cells. Both species share the marks: then both masses diffuse alike, which separates
  /// no charge.
  void replace_fluxes(const Patch& patch, const ConstView& primitives, int s,
                      const std::array<View, 3>& flux) const;

  /// The same where the problem's ghost cells meet the mesh in a strong jump: there the
  /// entropy-stable dissipation would pour energy in.
  void guard_boundaries(const Tile& tile, const ConstView& primitives, int s,
                        const std::array<View, 3>& flux) const;

  /// Marks the cells that are set in `troubled`, clears that, and returns how many were new.
  [[nodiscard]] int mark(const Patch& patch, const View& troubled) const;

  /// Sets `troubled` beside the marks of the round before, and says whether it may have.
  [[nodiscard]] bool flag_neighbours(const Patch& patch, const View& troubled) const;

  /// Every rank must call these. After widen_round(), the last two rounds count as one.
  void next_round(Halo& halo);
  void widen_round(Halo& halo);
  void clear();

  [[nodiscard]] std::size_t bytes() const { return marks_.bytes(); }

 private:
  [[nodiscard]] double mark_at(const Patch& patch, const Index& cell) const;

  const Plan& plan_;
  TileTeam& team_;
  Field marks_;              ///< the first round that repairs a cell, or 0
  std::vector<int> newest_;  ///< by tile, the latest round among its marks and those beside it
  int round_ = 0;
  int first_new_ = 1;
};

}  // namespace relplasma
