// The faces of a tile.
#pragma once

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

/// Lets only the normal momentum of a species through a face.
inline void close_face(const View& flux, int axis, const Index& face) {
  for (int v = 0; v < 5; ++v) {
    if (v != 1 + axis) flux(v, face) = 0;
  }
}

}  // namespace relplasma
