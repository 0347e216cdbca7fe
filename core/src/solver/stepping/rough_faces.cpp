#include "solver/stepping/rough_faces.hpp"

#include <algorithm>

#include "kernels/fluid/steep_faces.hpp"

namespace relplasma {

RoughFaces::RoughFaces(const Tile& tile) : tile_(tile), cover_(tile.mesh.dimension, tile.cells) {
  const int dimension = tile.mesh.dimension;
  Index faces = tile.cells;
  for (int axis = 0; axis < dimension; ++axis) ++faces[axis];
  faces_ = Field({dimension, faces, 0, dimension});
}

void RoughFaces::cover(int axis, const Index& first, int count) {
  const Index cell = neighbour(first, axis, first[axis] == tile_.cells[axis] ? -1 : 0);
  cover_.add({cell, {std::min(cell[0] + count, tile_.cells[0]), cell[1] + 1, cell[2] + 1}});
}

void RoughFaces::find(const Sides& sides, const Physics& physics, double dt,
                      const ConstView& primitives, const ConstView& lapse, const View& scratch) {
  if (!parts().empty()) faces_.clear();
  cover_.open();
  const View faces = faces_.view();
  for (int axis = 0; axis < tile_.mesh.dimension; ++axis) {
    kernels::mark_steep_faces({tile_, physics, dt, primitives, lapse, scratch, faces}, axis,
                              [&](const Index& first, int count) { cover(axis, first, count); });
  }
  for (const auto& side : sides) {
    const int axis = side->axis();
    for (int n = 0; n < side->traits().rough_faces; ++n) {
      for_each_face_at(tile_, axis, side->end() == 0 ? n : tile_.mesh.cells[axis] - n,
                       [&](const Index& face) {
                         faces(axis, face) = 1;
                         cover(axis, face, 1);
                       });
    }
  }
  cover_.close();
}

}  // namespace relplasma
