// The cells of a mesh with maps or a geometry, continued through its ghost cells.
#pragma once

#include <vector>

#include "grid/folds.hpp"
#include "grid/mesh_map.hpp"
#include "relplasma/geometry.hpp"
#include "relplasma/maxwell_scheme.hpp"

namespace relplasma {

class CurvedGrid final : public Grid {
 public:
  /// Beside an axis the midpoint rule needs this end correction.
  static constexpr double axis_weight = 11.0 / 12;

  /// `geometry` is null in Cartesian space, and must outlive the grid.
  CurvedGrid(const Mesh& box, const Folds& folds, const Geometry* geometry,
             std::array<MeshMap, 3> maps);

  [[nodiscard]] double spacing(int axis) const override;
  [[nodiscard]] double coordinate(int axis, double offset) const override;
  [[nodiscard]] double offset(int axis, double coordinate) const override;
  [[nodiscard]] double step(int axis, int cell) const override;
  /// Across an axis, scale.z is negative.
  [[nodiscard]] Metric metric(const Index& cell) const override;
  [[nodiscard]] double volume(const Index& cell) const override;
  [[nodiscard]] Vec3 curl(const Index& cell, const VectorField& field) const override;
  [[nodiscard]] Vec3 curl(const Index& cell, const VectorField& field, const FaceStencil& by) const;

  [[nodiscard]] const Geometry* geometry() const { return geometry_; }
  [[nodiscard]] bool stretched(int axis) const { return static_cast<bool>(maps_[axis]); }
  /// Whether it is a uniform Cartesian mesh after all.
  [[nodiscard]] bool plain() const;

  [[nodiscard]] Vec3 center(const Index& cell) const;
  [[nodiscard]] Vec3 widths(const Index& cell, const Metric& metric) const;
  /// A row's share in integrals, and for an axis that the mesh lacks its whole extent.
  [[nodiscard]] double weight(int axis, int cell) const;
  /// A cell's volume for unit steps in the other two coordinates: from its centre, and in truth.
  [[nodiscard]] double midpoint_volume(int axis, const Index& cell) const;
  [[nodiscard]] double exact_volume(int axis, const Index& cell) const;
  /// The mesh's axis that ends on an axis of symmetry, or -1.
  [[nodiscard]] int across_axis() const { return across_; }
  [[nodiscard]] bool on_axis(int axis, int side) const { return folds_[axis][side] == Fold::turn; }
  [[nodiscard]] std::array<bool, 3> periodic() const {
    return {folds_[0][0] == Fold::wrap, folds_[1][0] == Fold::wrap, folds_[2][0] == Fold::wrap};
  }

  /// What a cell beyond a fold repeats.
  struct Image {
    Index cell;
    bool turned = false;
    Vec3 signs{1, 1, 1};

    /// An orthonormal vector of the image, as the cell itself has it.
    [[nodiscard]] Vec3 polar(const Vec3& v) const {
      return {signs.x * v.x, signs.y * v.y, signs.z * v.z};
    }
    [[nodiscard]] Vec3 axial(const Vec3& v) const { return signs.x * signs.y * signs.z * polar(v); }
  };
  [[nodiscard]] Image image(Index cell, bool wrap = true) const;

 private:
  [[nodiscard]] double place(int axis, double offset) const;

  Mesh box_;
  Folds folds_;
  const Geometry* geometry_;
  std::array<MeshMap, 3> maps_;
  std::array<std::vector<double>, 3> places_;  ///< of centres and faces, as formulas are slow
  Vec3 extents_{1, 1, 1};
  int across_ = -1;
  double beside_axis_ = axis_weight;
};

}  // namespace relplasma
