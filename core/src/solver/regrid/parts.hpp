// What regridding needs of the solver of either mesh, which lies whole on this rank.
#pragma once

#include <vector>

#include "solver/body/region.hpp"
#include "solver/boundaries/sides.hpp"

namespace relplasma::regridding {

/// One number for each cell of a mesh, by Box::place().
using Values = std::vector<double>;

struct Parts {
  const Plan& plan;
  TileTeam& team;
  const MetricArrays& metrics;
  const Sides& sides;
  const BodyRegion& body;

  [[nodiscard]] const Mesh& mesh() const { return plan.domain.mesh; }
  [[nodiscard]] Box box() const { return {{0, 0, 0}, mesh().cells}; }
  /// Without the end correction beside an axis, and negative beyond it.
  [[nodiscard]] double volume(const Index& cell) const {
    return metrics.width(0, cell) * metrics.section(0, cell);
  }
  /// Null if it is periodic.
  [[nodiscard]] const Side* side(int axis, int end) const {
    for (const auto& one : sides) {
      if (one->axis() == axis && one->end() == end) return one.get();
    }
    return nullptr;
  }

  /// Calls `visit(cell, place)` on the team's threads, and throws what that throws.
  template <class Visit>
  void for_each_cell(const Visit& visit) const {
    const Box all = box();
    for_each_in_box(team, all, [&](const Index& cell) { visit(cell, all.place(cell)); });
    team.rethrow();
  }
};

}  // namespace relplasma::regridding
