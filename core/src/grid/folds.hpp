// How the mesh goes on beyond each side of the box.
#pragma once

#include <array>

namespace relplasma {

enum class Fold {
  none,     ///< as its maps and its geometry say
  wrap,     ///< with the cells of the far side
  turn,     ///< with its own cells, half a turn about an axis of symmetry
  reflect,  ///< with its own mirror image
};

/// By axis, then 0 for the lower side and 1 for the upper.
using Folds = std::array<std::array<Fold, 2>, 3>;

constexpr bool folds_back(Fold fold) { return fold == Fold::turn || fold == Fold::reflect; }

}  // namespace relplasma
