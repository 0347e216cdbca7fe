// The block of the mesh that one rank holds.
#pragma once

#include <array>

#include "relplasma/plugin.hpp"

namespace relplasma {

struct Domain {
  Mesh mesh;
  Boundaries boundaries{};
  int ghosts = 0;
  Index ranks{1, 1, 1};  ///< how many blocks lie along each axis
  Index first{0, 0, 0};  ///< the mesh's index of the block's first cell
  Index cells{1, 1, 1};
  /// By axis and side, the rank that holds the cells beyond: perhaps this one; -1 at a boundary
  /// that is not periodic.
  std::array<std::array<int, 2>, 3> neighbours{};

  [[nodiscard]] int ghosts_along(int axis) const { return axis < mesh.dimension ? ghosts : 0; }
};

/// Splits the mesh into `size` blocks with the least surface. Throws InputError if a block would be
/// thinner than both its ghost layer and two cells.
Domain decompose(const Mesh& mesh, const Boundaries& boundaries, int ghosts, int rank, int size);

}  // namespace relplasma
