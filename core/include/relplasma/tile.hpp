// Tiles, the cache-sized blocks of cells that plugins work on, and views of their arrays.
#pragma once

#include <cstddef>
#include <span>
#include <type_traits>

#include "relplasma/mesh.hpp"
#include "relplasma/physics.hpp"

namespace relplasma {

/// Several variables on a tile, as a structure of arrays. Cell (0, 0, 0) is the tile's first, and
/// ghost cells have indices below 0 or beyond its size. x is contiguous.
///
/// Rows are padded, so that vector code needs no remainder loop: a loop over x may run up to
/// `row_padding` values past its end. What it reads there is arbitrary; what it writes is ignored.
template <class T>
struct BasicView {
  T* data = nullptr;
  std::ptrdiff_t stride_y = 0;
  std::ptrdiff_t stride_z = 0;
  std::ptrdiff_t stride_variable = 0;

  [[nodiscard]] T* at(int variable, int i, int j, int k) const {
    return data + variable * stride_variable + k * stride_z + j * stride_y + i;
  }
  T& operator()(int variable, int i, int j, int k) const { return *at(variable, i, j, k); }
  T& operator()(int variable, const Index& c) const { return *at(variable, c[0], c[1], c[2]); }

  [[nodiscard]] std::ptrdiff_t stride(int axis) const {
    return axis == 0 ? 1 : axis == 1 ? stride_y : stride_z;
  }
  /// The view whose variable 0 is this one's `variable`.
  [[nodiscard]] BasicView from(int variable) const {
    return {at(variable, 0, 0, 0), stride_y, stride_z, stride_variable};
  }
  /// The view whose first cell is this one's `cell`.
  [[nodiscard]] BasicView shifted(const Index& cell) const {
    return {at(0, cell[0], cell[1], cell[2]), stride_y, stride_z, stride_variable};
  }
  operator BasicView<const T>() const requires(!std::is_const_v<T>) {
    return {data, stride_y, stride_z, stride_variable};
  }
};

using View = BasicView<double>;
using ConstView = BasicView<const double>;

inline constexpr int row_padding = 7;

/// Arrays that the solver needs next, each by its address at the tile's first cell, with the
/// strides of the task's input. A kernel that is bound by arithmetic may prefetch them, which hides
/// the wait for memory.
using Upcoming = std::span<const double* const>;

struct Tile {
  Mesh mesh;             ///< the whole mesh
  Index first{0, 0, 0};  ///< the mesh's index of the tile's first cell
  Index cells{1, 1, 1};

  /// The mesh's index of one of the tile's cells.
  [[nodiscard]] Index in_mesh(const Index& cell) const {
    return {first[0] + cell[0], first[1] + cell[1], first[2] + cell[2]};
  }
  [[nodiscard]] Vec3 center(const Index& cell) const { return mesh.center(in_mesh(cell)); }
  /// How many faces are normal to `axis`. A face has the index of the cell above it.
  [[nodiscard]] Index faces(int axis) const {
    Index count = cells;
    ++count[axis];
    return count;
  }
};

/// Calls `visit(index)` for every index from `begin` up to but excluding `end`, x fastest.
template <class Visit>
void for_each_index(const Index& begin, const Index& end, Visit&& visit) {
  for (int k = begin[2]; k < end[2]; ++k) {
    for (int j = begin[1]; j < end[1]; ++j) {
      for (int i = begin[0]; i < end[0]; ++i) visit(Index{i, j, k});
    }
  }
}

template <class Visit>
void for_each_cell(const Tile& tile, Visit&& visit) {
  for_each_index({0, 0, 0}, tile.cells, visit);
}

/// The index `steps` cells further along `axis`.
constexpr Index neighbour(const Index& cell, int axis, int steps) {
  // Indexing by `axis` would take the cell out of the registers, and stall the next load.
  return {cell[0] + (axis == 0 ? steps : 0), cell[1] + (axis == 1 ? steps : 0),
          cell[2] + (axis == 2 ? steps : 0)};
}

/// Variables 0 to 2 of a view.
inline Vec3 vector_at(const ConstView& view, const Index& cell) {
  return {view(0, cell), view(1, cell), view(2, cell)};
}

/// The fluid in a view of one species' primitives.
inline Fluid fluid_at(const ConstView& view, const Index& cell) {
  return {view(0, cell), vector_at(view.from(1), cell), view(4, cell)};
}

/// The state in a view of all primitives.
inline State state_at(const ConstView& view, const Index& cell) {
  return {fluid_at(view.from(slot::ion), cell), fluid_at(view.from(slot::electron), cell),
          vector_at(view.from(slot::b), cell), vector_at(view.from(slot::e), cell)};
}

}  // namespace relplasma
