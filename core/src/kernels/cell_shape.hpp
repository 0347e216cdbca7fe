// The one place that knows a cell's widths and volume.
#pragma once

#include <algorithm>

#include "relplasma/maxwell_scheme.hpp"

namespace relplasma {

class CellShape {
 public:
  explicit CellShape(const Mesh& mesh)
      : widths_{mesh.spacing(0), mesh.spacing(1), mesh.spacing(2)}, dimension_(mesh.dimension) {}

  [[nodiscard]] double width(int axis) const { return widths_[axis]; }
  [[nodiscard]] double volume() const { return widths_[0] * widths_[1] * widths_[2]; }
  /// Of a face, and that over the volume.
  [[nodiscard]] double area(int axis) const { return volume() / widths_[axis]; }
  [[nodiscard]] double area_per_volume(int axis) const { return 1 / widths_[axis]; }

  /// Along the axes of the mesh.
  [[nodiscard]] double narrowest() const { return *std::min_element(widths_.data(), end()); }
  [[nodiscard]] double widest() const { return *std::max_element(widths_.data(), end()); }

  /// A stencil's differences along each axis; `Differences` is CellStencil.
  template <class Differences>
  [[nodiscard]] std::array<Differences, 3> along_axes(const FaceStencil& stencil) const {
    return {{{stencil, widths_[0]}, {stencil, widths_[1]}, {stencil, widths_[2]}}};
  }

 private:
  [[nodiscard]] const double* end() const { return widths_.data() + dimension_; }

  std::array<double, 3> widths_;
  int dimension_;
};

}  // namespace relplasma
