// Boxes of cells in a rank's block.
#pragma once

#include <algorithm>
#include <cstddef>

#include "parallel/domain.hpp"

namespace relplasma {

inline Index plus(const Index& a, const Index& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}

inline Index minus(const Index& a, const Index& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

/// Ghost cells may be among them.
struct Box {
  Index begin;
  Index end;

  [[nodiscard]] std::size_t size() const {
    return std::size_t(end[0] - begin[0]) * (end[1] - begin[1]) * (end[2] - begin[2]);
  }
  [[nodiscard]] bool contains(const Index& cell) const {
    for (int axis = 0; axis < 3; ++axis) {
      if (cell[axis] < begin[axis] || cell[axis] >= end[axis]) return false;
    }
    return true;
  }
  /// x is fastest.
  [[nodiscard]] std::size_t place(const Index& cell) const {
    return (std::size_t(cell[2] - begin[2]) * (end[1] - begin[1]) + cell[1] - begin[1]) *
               (end[0] - begin[0]) +
           cell[0] - begin[0];
  }
};

/// With `cells` more at both ends of each axis of the mesh.
inline Box grown(Box box, int dimension, int cells) {
  for (int axis = 0; axis < dimension; ++axis) {
    box.begin[axis] -= cells;
    box.end[axis] += cells;
  }
  return box;
}

/// The cells that both boxes have.
inline Box overlap(Box box, const Box& other) {
  for (int axis = 0; axis < 3; ++axis) {
    box.begin[axis] = std::max(box.begin[axis], other.begin[axis]);
    box.end[axis] = std::max(box.begin[axis], std::min(box.end[axis], other.end[axis]));
  }
  return box;
}

/// `count` layers across `axis` from `first` on, with the ghost cells of the axes before it.
inline Box layers(const Domain& domain, int axis, int first, int count) {
  Box box{{0, 0, 0}, domain.cells};
  for (int before = 0; before < axis; ++before) {
    box.begin[before] -= domain.ghosts;
    box.end[before] += domain.ghosts;
  }
  box.begin[axis] = first;
  box.end[axis] = first + count;
  return box;
}

}  // namespace relplasma
