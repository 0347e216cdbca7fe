// The block of the mesh that one rank holds.
#pragma once

#include <array>

#include "relplasma/mesh.hpp"

namespace relplasma {

struct Domain {
  Mesh mesh;
  std::array<bool, 3> periodic{true, true, true};
  int ghosts = 0;
  Index ranks{1, 1, 1};  ///< how many blocks lie along each axis
  Index first{0, 0, 0};  ///< the mesh's index of the block's first cell
  Index cells{1, 1, 1};
  /// By axis and side, the rank that holds the cells beyond: perhaps this one; -1 at a boundary
  /// that is not periodic.
  std::array<std::array<int, 2>, 3> neighbours{};

  [[nodiscard]] int ghosts_along(int axis) const { return axis < mesh.dimension ? ghosts : 0; }
  /// Which block along an axis holds a layer of the mesh, and which rank a cell.
  [[nodiscard]] int block_of(int axis, int layer) const {
    return static_cast<int>(((layer + std::int64_t{1}) * ranks[axis] - 1) / mesh.cells[axis]);
  }
  [[nodiscard]] int rank_of(const Index& cell) const {
    return (block_of(2, cell[2]) * ranks[1] + block_of(1, cell[1])) * ranks[0] +
           block_of(0, cell[0]);
  }
  /// The mesh's index of a cell of the block, or of the cell that it repeats along a periodic axis.
  [[nodiscard]] Index in_mesh(Index cell) const {
    for (int axis = 0; axis < 3; ++axis) {
      const int count = mesh.cells[axis];
      cell[axis] += first[axis];
      if (periodic[axis]) cell[axis] = (cell[axis] % count + count) % count;
    }
    return cell;
  }
};

/// Splits the mesh into `size` blocks with the least surface. Throws InputError if a block would be
/// thinner than both its ghost layer and two cells.
Domain decompose(const Mesh& mesh, const std::array<bool, 3>& periodic, int ghosts, int rank,
                 int size);

}  // namespace relplasma
