// How a snapshot or a slice describes a mesh that is not uniform and Cartesian.
#pragma once

#include "config/settings.hpp"
#include "output/shared_file.hpp"

namespace relplasma {

/// The whole mesh, or the layer of it that `cuts` leave.
class MeshRecord {
 public:
  MeshRecord(const Settings& settings, const Cuts& cuts);

  /// Whether openPMD's own attributes say all.
  [[nodiscard]] bool plain() const { return grid_.plain(); }

  /// Where a vertex is drawn: in the picture's plane if the mesh is 2-D, and on a line if 1-D.
  [[nodiscard]] Vec3 drawn(const Index& vertex) const;

  /// Whether a vector's components lie along other directions than the picture's axes.
  [[nodiscard]] bool turns_vectors() const {
    return grid_.geometry() != nullptr && mesh_.dimension > 1;
  }
  /// The direction in the picture of a vector's component along `axis`, if turns_vectors().
  [[nodiscard]] Vec3 unit_vector(const Index& cell, int axis) const;

  /// The metric, for a rank whose share of the file starts at `first`.
  [[nodiscard]] std::vector<Array> arrays(const Index& first) const;
  /// Creates the group with all but those arrays' datasets.
  void describe(hid_t file, const std::string& geometry) const;

 private:
  [[nodiscard]] Vec3 in_picture(const Vec3& position) const;

  const CurvedGrid& grid_;
  Mesh mesh_;
  Index origin_{};
};

}  // namespace relplasma
