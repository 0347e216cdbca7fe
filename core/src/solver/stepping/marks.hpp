// The cells that a repair gives the first-order flux.
#pragma once

#include "solver/body/region.hpp"

namespace relplasma {

/// A stage runs in rounds. Each round marks the cells that it finds troubled, and the next redoes
/// the tiles that those marks touch. A round sees only the marks of earlier rounds, so the result
/// does not depend on the order of the tiles, nor on how the mesh is split.
/// Every rank must make the same calls to the functions that are not const.
class Marks {
 public:
  Marks(const Plan& plan, TileTeam& team, Halo& halo, const BodyRegion& body)
      : plan_(plan),
        team_(team),
        halo_(halo),
        body_(body),
        rounds_(plan.shape(1)),
        near_(team.patches().size()) {
    for (Near& near : near_) near.cells.reserve(256);
  }

  /// The marked cells in a patch's tile or beside it, by their places in the block, oldest first.
  [[nodiscard]] std::span<const Index> near(const Patch& patch) const {
    return near_[patch.number].cells;
  }
  /// Those of them that are from the round before.
  [[nodiscard]] std::span<const Index> new_near(const Patch& patch) const {
    return near(patch).subspan(near_[patch.number].old);
  }
  [[nodiscard]] bool has(const Patch& patch, const Index& cell) const {
    const double round = round_of(plus(patch.offset, cell));
    return round > 0 && round <= round_;
  }

  /// Calls `visit(axis, face)` for the patch's faces of these `cells` near() it.
  template <class Visit>
  void for_each_face(const Patch& patch, std::span<const Index> cells, const Visit& visit) const {
    for (const Index& place : cells) {
      const Index cell = minus(place, patch.offset);
      for (int axis = 0; axis < plan_.dimension(); ++axis) {
        const Box faces{{0, 0, 0}, patch.tile.faces(axis)};
        const Index above = neighbour(cell, axis, 1);
        if (faces.contains(cell)) visit(axis, cell);
        if (faces.contains(above) && !has(patch, above)) visit(axis, above);
      }
    }
  }

  /// Marks the cells that are set in `troubled`, clears that, and returns how many were new.
  /// A body's cells are never marked.
  [[nodiscard]] int mark(const Patch& patch, const View& troubled) const;

  /// Marks each tile for which `find(patch, troubled)` is true, and sums the new marks over all
  /// ranks.
  template <class Find>
  std::int64_t mark_all(const Find& find) {
    std::atomic<std::int64_t> marked = 0;
    team_.for_each_patch([&](const Patch& patch, Workspace& space) {
      const Timed timed(space, Kernel::repair);
      if (find(patch, space.troubled)) marked += mark(patch, space.troubled);
    });
    return on_all_ranks(marked);
  }

  void end_round();
  /// After end_round(): adds its marks' face neighbours to that round, and returns how many.
  std::int64_t spread();
  void clear();

  [[nodiscard]] std::size_t bytes() const { return rounds_.bytes(); }

 private:
  struct Near {
    std::vector<Index> cells;
    std::size_t old = 0;
  };

  static std::int64_t on_all_ranks(std::int64_t count);
  [[nodiscard]] double round_of(const Index& cell) const {
    // Another tile may be marking the cell for the next round; either value reads as unmarked.
    const double& place = rounds_.view()(0, cell);
    double round = 0;
#pragma omp atomic read
    round = place;
    return round;
  }
  void publish();

  const Plan& plan_;
  TileTeam& team_;
  Halo& halo_;
  const BodyRegion& body_;
  Field rounds_;            ///< the first round that repairs a cell, or 0
  std::vector<Near> near_;  ///< by tile
  int round_ = 0;
};

}  // namespace relplasma
