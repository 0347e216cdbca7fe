// A cell's widths and volume on a uniform Cartesian mesh. On any other, differences are taken in
// index space, where these are 1, and the arrays of metric.hpp hold the rest.
#pragma once

#include "relplasma/maxwell_scheme.hpp"

namespace relplasma {

class CellShape {
 public:
  explicit CellShape(const Mesh& mesh) {
    for (int axis = 0; axis < 3 && mesh.grid == nullptr; ++axis) widths_[axis] = mesh.spacing(axis);
  }

  [[nodiscard]] double width(int axis) const { return widths_[axis]; }
  [[nodiscard]] double volume() const { return widths_[0] * widths_[1] * widths_[2]; }
  /// Of a face, and that over the volume.
  [[nodiscard]] double area(int axis) const { return volume() / widths_[axis]; }
  [[nodiscard]] double area_per_volume(int axis) const { return 1 / widths_[axis]; }

  /// A stencil's differences along each axis; `Differences` is CellStencil.
  template <class Differences>
  [[nodiscard]] std::array<Differences, 3> along_axes(const FaceStencil& stencil) const {
    return {{{stencil, widths_[0]}, {stencil, widths_[1]}, {stencil, widths_[2]}}};
  }

 private:
  std::array<double, 3> widths_{1, 1, 1};
};

}  // namespace relplasma
