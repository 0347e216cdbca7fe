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

  /// The metric, for a rank whose share of the file starts at `first`.
  [[nodiscard]] std::vector<Array> arrays(const Index& first) const;
  /// Creates the group with all but those arrays' datasets.
  void describe(hid_t file, const std::string& geometry) const;

 private:
  const CurvedGrid& grid_;
  Mesh mesh_;
  Index origin_{};
};

}  // namespace relplasma
