// The cells of a stretched or curved mesh, as kernels see them.
#pragma once

#include "kernels/faces.hpp"
#include "relplasma/maxwell_scheme.hpp"

namespace relplasma {

/// The variables of a view of the metric. Across an axis, those with a factor H_3 are negative.
namespace metric {
enum : int {
  scale,  ///< H_k
  lapse = scale + 3,
  drag,
  width,                ///< h_k
  volume = width + 3,   ///< J
  section,              ///< J / h_k
  boost = section + 3,  ///< of the differences across an axis: 12/11 beside it, and otherwise 1
  share,                ///< the cell's weight in integrals
  faces                 ///< from here on, two for each axis of the mesh
};
/// I[alpha J / h] on the face below; 0 on an axis.
constexpr int area(int axis) { return faces + 2 * axis; }
/// The difference of I[alpha J H / h] across the cell, with which a uniform pressure is in balance.
constexpr int flare(int axis) { return faces + 2 * axis + 1; }
constexpr int count(int dimension) { return faces + 2 * dimension; }
}  // namespace metric

struct CurvedCells {
  Tile tile;
  FaceStencil stencil;
  ConstView metric;               ///< with ghost cells; no data on a uniform Cartesian mesh
  ConstView vacuum;               ///< the background field, likewise; or no data
  std::array<double, 3> speeds;   ///< of the damping, in cells per unit time
  int across = -1;                ///< the mesh's axis that ends on an axis of symmetry
  std::array<bool, 2> on_axis{};  ///< which of its sides do
  bool axis_meets_conductor = false;
  /// By axis and side, where only the normal momentum crosses, and the ghost cells have a kink.
  std::array<std::array<bool, 2>, 3> closed{};
  /// Space is Cartesian, so there is no force, and a face's area is the same all along its axis.
  bool cartesian = false;

  [[nodiscard]] bool is_closed(int axis, const Index& face) const {
    const int place = tile.first[axis] + face[axis];
    return (place == 0 && closed[axis][0]) || (place == tile.mesh.cells[axis] && closed[axis][1]);
  }
  [[nodiscard]] bool flat() const { return metric.data == nullptr; }
  [[nodiscard]] ConstView lapse() const { return flat() ? metric : metric.from(metric::lapse); }
};

}  // namespace relplasma
