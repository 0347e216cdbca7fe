// The metric and the initial B of a rank's cells and ghost cells, on a stretched or curved mesh.
#pragma once

#include "kernels/metric.hpp"
#include "solver/mesh/tile_team.hpp"

namespace relplasma {

/// Holds nothing on a uniform Cartesian mesh.
class MetricArrays {
 public:
  /// The team holds a problem's exception.
  MetricArrays(const Plan& plan, TileTeam& team);

  /// `offset` is where the tile starts in the rank's block.
  [[nodiscard]] CurvedCells on(const Tile& tile, const Index& offset) const;
  [[nodiscard]] CurvedCells on(const Patch& patch) const { return on(patch.tile, patch.offset); }

  [[nodiscard]] ConstView all() const { return metric_.view(); }
  /// Near walls and stars, and everywhere if it is the background.
  [[nodiscard]] ConstView initial_field() const { return initial_.view(); }

  /// These take a cell of the block, on any mesh.
  [[nodiscard]] double width(int axis, const Index& cell) const {
    return plan_.curved() ? all()(metric::width + axis, cell) : plan_.cell.width(axis);
  }
  [[nodiscard]] double section(int axis, const Index& cell) const {
    return plan_.curved() ? all()(metric::section + axis, cell) : plan_.cell.area(axis);
  }

  [[nodiscard]] std::size_t bytes() const { return metric_.bytes() + initial_.bytes(); }

 private:
  void set_cell(const Index& cell) const;
  void set_faces(const Index& cell) const;
  void sample_field(const Index& cell) const;

  const Plan& plan_;
  Field metric_;
  Field initial_;
};

}  // namespace relplasma
