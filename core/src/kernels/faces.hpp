// The faces of a tile.
#pragma once

#include "relplasma/plugin.hpp"
#include "relplasma/tile.hpp"

namespace relplasma {

namespace kernels {
using FaceFluxes = std::array<View, 3>;         ///< by axis
using FluidFluxes = std::array<FaceFluxes, 2>;  ///< by species
}  // namespace kernels

/// Calls `visit(face)` for those of the tile's faces that have the mesh's index `place` along an
/// axis.
template <class Visit>
void for_each_face_at(const Tile& tile, int axis, int place, const Visit& visit) {
  place -= tile.first[axis];
  if (place < 0 || place > tile.cells[axis]) return;
  Index end = tile.cells;
  end[axis] = place + 1;
  for_each_index(neighbour({}, axis, place), end, visit);
}

/// Calls `visit(axis, side, face)` for each face on a boundary of the mesh that is not periodic.
template <class Visit>
void for_each_boundary_face(const Tile& tile, const Boundaries& boundaries, const Visit& visit) {
  for (int axis = 0; axis < tile.mesh.dimension; ++axis) {
    if (boundaries[axis][0] == Boundary::periodic) continue;
    for (const int side : {0, 1}) {
      for_each_face_at(tile, axis, side * tile.mesh.cells[axis],
                       [&](const Index& face) { visit(axis, side, face); });
    }
  }
}

}  // namespace relplasma
