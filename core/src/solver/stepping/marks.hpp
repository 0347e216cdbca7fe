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
        newest_(team.patches().size()) {}

  /// In the tile or beside it: any mark, and one from the round before.
  [[nodiscard]] bool any_near(const Patch& patch) const { return newest_[patch.number] > 0; }
  [[nodiscard]] bool new_near(const Patch& patch) const {
    return newest_[patch.number] >= first_new_;
  }
  [[nodiscard]] bool has(const Patch& patch, const Index& cell) const {
    const double round = round_of(patch, cell);
    return round > 0 && round <= round_;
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
  static std::int64_t on_all_ranks(std::int64_t count);
  [[nodiscard]] double round_of(const Patch& patch, const Index& cell) const;
  void publish();

  const Plan& plan_;
  TileTeam& team_;
  Halo& halo_;
  const BodyRegion& body_;
  Field rounds_;             ///< the first round that repairs a cell, or 0
  std::vector<int> newest_;  ///< by tile, the latest round among its marks and those beside it
  int round_ = 0;
  int first_new_ = 1;
};

}  // namespace relplasma
