// Which cells a conducting body fills, and the parts of a tile that lie outside it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "solver/mesh/halo.hpp"

namespace relplasma {

/// Without a body, every cell is outside and far from it. A `patch` may be any box of one tile.
class BodyRegion {
 public:
  /// How far outside a difference still reads the body's cells, and how far a curl of a curl does.
  static constexpr int skin = 2, reach = 2 * skin;

  /// Does not communicate. The team holds the exception of a formula or a plugin.
  BodyRegion(const Plan& plan, TileTeam& team);

  [[nodiscard]] bool present() const { return !distances_.empty(); }
  /// The steps from face to face between a cell of the block and the body, or else reach + 1.
  [[nodiscard]] int distance(const Index& cell) const {
    return present() ? distances_[around_.place(cell)] : reach + 1;
  }
  [[nodiscard]] bool contains(const Index& cell) const { return distance(cell) == 0; }

  /// Whether the body has no cell just below this one along any axis. Every part has such a cell.
  [[nodiscard]] bool is_lower_corner(const Index& cell) const;
  /// Whether a cell lies beside a side of the box that is no axis, mirror or periodic one.
  [[nodiscard]] bool is_at_edge(const Index& cell) const;

  /// A tile's cells in the body, by their places in the block, with x fastest.
  [[nodiscard]] std::span<const Index> cells(int tile) const { return inside_[tile]; }
  /// How many cells the body has on all ranks, once check() has counted them.
  [[nodiscard]] double count() const { return count_; }

  /// Calls `visit(cell, n)` for the body's cells in a patch that is a whole tile or whole rows of
  /// one layer of it. `cell` is within the patch, and `n` its number among cells().
  template <class Visit>
  void for_each_inside(const Patch& patch, const Visit& visit) const {
    const std::vector<Index>& all = inside_[patch.number];
    const auto order = [](const Index& c) { return Index{c[2], c[1], c[0]}; };
    const Index last = plus(plus(patch.offset, patch.tile.cells), {-1, -1, -1});
    const auto end = std::ranges::upper_bound(all, order(last), {}, order);
    for (auto at = std::ranges::lower_bound(all, order(patch.offset), {}, order); at < end; ++at)
      visit(minus(*at, patch.offset), at - all.begin());
  }

  /// Sets `count` variables of the patch's view to 0 in the body's cells.
  void clear(const Patch& patch, int count, const View& values) const;
  /// The same, and in its `skin` too.
  void clear_skin(const Patch& patch, int count, const View& values) const;

  /// Calls `visit(part, first)` for boxes that cover the patch's cells farther than `margin` from
  /// the body, with x fastest. `first` is where the part starts in the patch.
  template <class Visit>
  void for_each_outside(const Patch& patch, int margin, const Visit& visit) const {
    if (nearest_[patch.number] > margin) return visit(patch, Index{});
    const auto take = [&](const Index& begin, const Index& end) {
      if (Box{begin, end}.size() > 0) visit(patch.part(begin, end), begin);
    };
    const auto [nx, ny, nz] = patch.tile.cells;
    for (int k = 0; k < nz; ++k) {
      int first_row = 0;  // of those that are wholly outside, and still to be visited
      for (int j = 0; j < ny; ++j) {
        const std::span row(&distances_[around_.place(plus(patch.offset, {0, j, k}))], nx);
        if (std::ranges::min(row) > margin) continue;
        take({0, first_row, k}, {nx, j, k + 1});
        first_row = j + 1;
        for (int i = 0; i < nx; ++i) {
          const int begin = i;
          while (i < nx && row[i] > margin) ++i;
          take({begin, j, k}, {i, j + 1, k + 1});
        }
      }
      take({0, first_row, k}, {nx, ny, k + 1});
    }
  }

  /// Throws InputError for a body that the mesh can't show, and returns a warning or nothing.
  /// Every rank must call it.
  std::string check(Halo& halo);

 private:
  void find_distances(TileTeam& team);
  [[nodiscard]] bool is_buried(const Index& cell) const;

  const Plan& plan_;
  Box around_;  ///< the block, and `reach` more cells
  std::vector<std::uint8_t> distances_;
  std::vector<std::vector<Index>> inside_;  ///< by tile
  std::vector<int> nearest_;                ///< by tile, the least distance
  double count_ = 0;
};

}  // namespace relplasma
