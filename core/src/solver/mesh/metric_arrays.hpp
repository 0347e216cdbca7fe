// The metric and the background field of a rank's cells and ghost cells, on a stretched or curved
// mesh.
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
  /// For a body that moves the background field.
  [[nodiscard]] const View& background_values() { return background_.view(); }

  /// These take a cell of the block, on any mesh.
  [[nodiscard]] double width(int axis, const Index& cell) const {
    return plan_.curved() ? all()(metric::width + axis, cell) : plan_.cell.width(axis);
  }
  [[nodiscard]] double section(int axis, const Index& cell) const {
    return plan_.curved() ? all()(metric::section + axis, cell) : plan_.cell.area(axis);
  }
  /// The cell's weight in integrals.
  [[nodiscard]] double volume(const Index& cell) const {
    return plan_.curved() ? all()(metric::share, cell) : plan_.cell.volume();
  }
  [[nodiscard]] double lapse(const Index& cell) const {
    return plan_.curved() ? all()(metric::lapse, cell) : 1;
  }
  [[nodiscard]] Metric metric(const Index& cell) const {
    if (!plan_.curved()) return {};
    return {vector_at(all().from(metric::scale), cell), lapse(cell), all()(metric::drag, cell)};
  }
  [[nodiscard]] Vec3 background(const Index& cell) const {
    return plan_.run.settings.background_field ? vector_at(background_.view(), cell) : Vec3{};
  }
  [[nodiscard]] double background(int k, const Index& cell) const {
    return plan_.run.settings.background_field ? background_.view()(k, cell) : 0;
  }
  /// The factors that carry a component from one cell to another with its flux, and with its
  /// integral along the cell.
  [[nodiscard]] double as_flux(int k, const Index& from, const Index& to) const {
    return section(k, from) / section(k, to);
  }
  [[nodiscard]] double as_line(int k, const Index& from, const Index& to) const {
    return lapse(from) * width(k, from) / (lapse(to) * width(k, to));
  }

  [[nodiscard]] std::size_t bytes() const { return metric_.bytes() + background_.bytes(); }

 private:
  void set_cell(const Index& cell) const;
  void set_faces(const Index& cell) const;

  const Plan& plan_;
  Field metric_;
  Field background_;
};

}  // namespace relplasma
