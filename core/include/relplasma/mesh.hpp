// The uniform Cartesian mesh of a run.
#pragma once

#include <array>
#include <cstdint>

#include "relplasma/vec3.hpp"

namespace relplasma {

using Index = std::array<int, 3>;

/// An axis beyond the dimension has one cell, of width 1, centred on 0.
struct Mesh {
  int dimension = 1;
  Index cells{1, 1, 1};
  Vec3 lower{-0.5, -0.5, -0.5};
  Vec3 upper{0.5, 0.5, 0.5};

  [[nodiscard]] double length(int axis) const { return upper[axis] - lower[axis]; }
  [[nodiscard]] double spacing(int axis) const { return length(axis) / cells[axis]; }
  [[nodiscard]] double cell_volume() const { return spacing(0) * spacing(1) * spacing(2); }
  [[nodiscard]] std::int64_t cell_count() const {
    return std::int64_t{cells[0]} * cells[1] * cells[2];
  }
  /// The position `offset` cell widths above the lower end of an axis.
  [[nodiscard]] double coordinate(int axis, double offset) const {
    return lower[axis] + offset * spacing(axis);
  }
  [[nodiscard]] Vec3 center(const Index& cell) const {
    return {coordinate(0, cell[0] + 0.5), coordinate(1, cell[1] + 0.5),
            coordinate(2, cell[2] + 0.5)};
  }
};

}  // namespace relplasma
