// Fills ghost cells: from other ranks, across periodic boundaries, and from boundary conditions.
#pragma once

#include <vector>

#include "solver/mesh/boundary_values.hpp"
#include "solver/mesh/tile_team.hpp"
#include "solver/mesh/walls.hpp"

namespace relplasma {

/// Axes are filled in turn, each with the ghost cells of those before it, which fills the corners.
/// Every rank must make the same calls.
class Halo {
 public:
  Halo(const Plan& plan, TileTeam& team, const MetricArrays& metrics);

  /// For a tile just written: fills its own periodic ghost cells along x, while its rows are in
  /// cache, if it spans the mesh. fill() relies on this having been called for every tile.
  void wrap_tile(const View& primitives, const Patch& patch, Workspace& space) const;

  /// All ghost cells of the whole state's primitives. The team holds a problem's exception.
  void fill(const View& primitives, const ConstView& background_charge, double time);

  /// Only the ghost cells that are cells of the mesh.
  void exchange(const View& array, int variables);

  /// All ghost cells of one variable, which a wall mirrors and other boundaries continue.
  void fill_scalar(const View& array);

 private:
  struct Side {
    BoundaryStates states;       ///< for a boundary that the problem gives
    std::vector<double> thread;  ///< for a wall: field_through_wall()
    WallForce force;
  };

  /// Joins `variables` along an axis, unless `joined`, and calls `set(side, layer)` at boundaries.
  template <class Set>
  void fill_axis(const View& array, int variables, int axis, bool joined, const Set& set);

  /// Calls `work(variable)`, on the threads if `cells` are enough to pay for waking them.
  template <class Work>
  void for_each_variable(int variables, std::size_t cells, const Work& work);

  /// Adds `count` layers to the `done` that each side has.
  void send_and_receive(const View& array, int variables, int axis, int done, int count);
  void set_boundary(const View& primitives, int axis, int side, int layer, double time);
  void set_from_problem(const View& primitives, int axis, int side, int layer, double time);

  const Plan& plan_;
  TileTeam& team_;
  const MetricArrays& metrics_;
  bool tiles_wrap_;
  std::array<std::array<Side, 2>, 3> sides_;
  std::vector<double> outgoing_;
  std::vector<double> incoming_;
};

}  // namespace relplasma
