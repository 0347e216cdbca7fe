// The faces of a tile.
#pragma once

#include "relplasma/plugin.hpp"
#include "relplasma/tile.hpp"

namespace relplasma {

namespace kernels {
using FaceFluxes = std::array<View, 3>;         ///< by axis
using FluidFluxes = std::array<FaceFluxes, 2>;  ///< by species
}  // namespace kernels

/// Calls `visit(axis, side, face)` for each face on a boundary of the mesh that is not periodic.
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
