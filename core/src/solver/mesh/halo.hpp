// Moves data into the ghost cells that are cells of the mesh: from other ranks, and across periodic
// boundaries.
#pragma once

#include <algorithm>
#include <vector>

#include "solver/mesh/box.hpp"
#include "solver/mesh/tile_team.hpp"

namespace relplasma {

/// One variable of layers(), from one place along the axis to another.
void copy_layer(const Domain& domain, const View& array, int variable, int axis, int to, int from,
                double sign);

/// Fewer would not pay for waking the threads.
inline constexpr std::size_t cells_worth_threads = 1000;

/// Calls `work(variable)`, on the threads if the `cells` are worth them.
template <class Work>
void for_each_variable(TileTeam& team, int variables, std::size_t cells, const Work& work) {
  const int parts = cells < cells_worth_threads ? 1 : variables;
  team.for_each(parts, [&](int part, Workspace&) {
    for (int variable = part; variable < variables; variable += parts) work(variable);
  });
}

/// Axes are filled in turn, each with the ghost cells of those before it, which fills the corners.
/// Every rank must make the same calls.
class Halo {
 public:
  Halo(const Plan& plan, TileTeam& team);

  /// For rows of a tile just written: fills their periodic ghost cells along x, while they are in
  /// cache, if the tile spans the mesh.
  void wrap_tile(const View& primitives, const Patch& patch, Workspace& space) const;

  /// Calls `set(axis, side, layer)` for each layer of the ghost cells beyond the mesh, when its
  /// turn comes. `wrapped` says that every tile has been through wrap_tile().
  template <class Set>
  void fill(const View& array, int variables, bool wrapped, const Set& set) {
    const Domain& domain = plan_.domain;
    for (int axis = 0; axis < plan_.dimension(); ++axis) {
      if (!(wrapped && axis == 0 && tiles_wrap_)) wrap(array, variables, axis);
      // A block that is thinner than the ghost layer passes on what it has just received.
      const int thinnest = domain.mesh.cells[axis] / domain.ranks[axis];
      // A side's first layer may read as deep as there are ghosts.
      for (int done = 0; 2 * thinnest < domain.ghosts && done < domain.ghosts; done += thinnest)
        send_and_receive(array, variables, axis, done, std::min(thinnest, domain.ghosts - done));
      for (int done = 0; done < domain.ghosts; done += thinnest) {
        const int count = std::min(thinnest, domain.ghosts - done);
        send_and_receive(array, variables, axis, done, count);
        for (int layer = done + 1; layer <= done + count; ++layer) {
          for (const int side : {0, 1}) {
            if (domain.neighbours[axis][side] < 0) set(axis, side, layer);
          }
        }
      }
    }
  }

  /// Leaves the ghost cells beyond the mesh alone.
  void exchange(const View& array, int variables) {
    fill(array, variables, false, [](int, int, int) {});
  }

 private:
  /// Joins the ends of a periodic axis that the block spans.
  void wrap(const View& array, int variables, int axis);
  /// If ranks share the axis, adds `count` layers to the `done` that each side has.
  void send_and_receive(const View& array, int variables, int axis, int done, int count);

  const Plan& plan_;
  TileTeam& team_;
  bool tiles_wrap_;
  std::vector<double> outgoing_;
  std::vector<double> incoming_;
};

}  // namespace relplasma
