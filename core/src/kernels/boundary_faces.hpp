// The faces of a tile that lie on the mesh's boundary.
#pragma once

#include "relplasma/plugin.hpp"
#include "relplasma/tile.hpp"

namespace relplasma {

/// Calls `visit(axis, side, face)` for each, where the boundary is not periodic.
template <class Visit>
void for_each_boundary_face(const Tile& tile, const Boundaries& boundaries, const Visit& visit) {
  for (int axis = 0; axis < tile.mesh.dimension; ++axis) {
    if (boundaries[axis][0] == Boundary::periodic) continue;
    for (const int side : {0, 1}) {
      const int place = side * tile.cells[axis];
      if (tile.first[axis] + place != side * tile.mesh.cells[axis]) continue;
      Index end = tile.cells;
      end[axis] = place + 1;
      for_each_index(neighbour({}, axis, place), end,
                     [&](const Index& face) { visit(axis, side, face); });
    }
  }
}

}  // namespace relplasma
