// The cell of the whole mesh that a warning names.
#pragma once

#include <span>

#include "relplasma/mesh.hpp"

namespace relplasma {

struct RatedCell {
  double value = 0;
  Index place{};  ///< in the mesh
};

/// The greatest value on any rank, at the lowest z, y and x that have it, however the mesh is
/// split. Every rank must call it.
RatedCell worst_cell(std::span<const RatedCell> cells);

}  // namespace relplasma
