// The rate of reconnection of a whole sheet across y, in the mean over z.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "relplasma/maxwell_scheme.hpp"
#include "relplasma/problem.hpp"

namespace harris {

using namespace relplasma;

/// The field lines that have not reconnected are those whose Az exceeds its greatest value along
/// the sheet. That place is the dominant X-point, and they are lost as fast as Az grows there: at
/// -Ez, and by the Maxwell scheme's damping, which does all of the work in an ideal plasma.
class DominantXPoint {
 public:
  DominantXPoint() = default;
  DominantXPoint(const Setup& setup, double y)
      : mesh_(setup.mesh),
        row_(mesh_.offset(1, y)),
        periodic_(setup.boundaries[0][0] == Boundary::periodic) {
    // Other schemes have limiters, and no such simple form.
    if (setup.setting("maxwell.name") == "central" && row_ >= FaceStencil::reach)
      stencil_ = {{7.0 / 12, -1.0 / 12}, {10.0 / 60, -5.0 / 60, 1.0 / 60}};
    for (const int axis : {0, 1}) {
      for (int cell = 0; cell < mesh_.cells[axis]; ++cell)
        speeds_[axis] = std::max(speeds_[axis], 1 / mesh_.step(axis, cell));
    }
  }

  /// For each cell along the sheet, By dx and the growth of Az.
  [[nodiscard]] int sums() const { return 2 * mesh_.cells[0]; }

  void add(const Tile& tile, const ConstView& primitives, std::span<double> sums) const {
    for (int j = 0; j < tile.cells[1]; ++j) {
      const auto [mean, damping] = weights_of(tile.first[1] + j);
      if (mean == 0 && damping == 0) continue;
      for_each_index({0, j, 0}, {tile.cells[0], j + 1, tile.cells[2]},
                     [&, mean = mean, damping = damping](const Index& cell) {
                       const Index place = tile.in_mesh(cell);
                       const double share = mesh_.step(2, place[2]) / mesh_.length(2);
                       sums[2 * place[0]] +=
                           share * mean * primitives(slot::b + 1, cell) * mesh_.step(0, place[0]);
                       sums[2 * place[0] + 1] += share * (damping * primitives(slot::b, cell) -
                                                          mean * primitives(slot::e + 2, cell));
                     });
    }
  }

  [[nodiscard]] double rate(std::span<const double> sums) const {
    const int count = mesh_.cells[0];
    const auto first_of = [&](int cell) {
      return 2 * (periodic_ ? (cell % count + count) % count : std::clamp(cell, 0, count - 1));
    };
    const auto flux = [&](int cell) { return sums[first_of(cell)]; };
    int face = 0;
    double potential = 0, greatest = 0;
    for (int cell = 0; cell < count; ++cell) {
      potential -= flux(cell);
      if (potential <= greatest) continue;
      greatest = potential;
      face = cell + 1;
    }
    // By passes through 0 between the two cells.
    const double before = std::abs(flux(face - 1)), after = std::abs(flux(face));
    double growth = std::lerp(sums[first_of(face - 1) + 1], sums[first_of(face) + 1],
                              before > 0 ? before / (before + after) : 0);
    for (int k = 0; k < FaceStencil::reach; ++k)
      growth -= speeds_[0] * stencil_.damping[k] * (flux(face + k) - flux(face - 1 - k));
    return growth;
  }

 private:
  struct Weights {
    double mean = 0, damping = 0;
  };

  /// Of a row of cells, in the values on the two faces between which the sheet lies.
  [[nodiscard]] Weights weights_of(int row) const {
    Weights sum;
    const int lower = static_cast<int>(row_);
    for (const int face : {lower, lower + 1}) {
      const int k = row >= face ? row - face : face - 1 - row;
      const double share = 1 - std::abs(row_ - face);
      if (k < 2) sum.mean += share * stencil_.mean[k];
      if (k < FaceStencil::reach)
        sum.damping += (row >= face ? 1 : -1) * share * stencil_.damping[k];
    }
    sum.damping *= speeds_[1] * mesh_.step(1, row);
    return sum;
  }

  Mesh mesh_;
  double row_ = 0;  ///< the sheet's place, in cells
  bool periodic_ = true;
  FaceStencil stencil_;
  std::array<double, 2> speeds_{};  ///< of the damping, in cells per unit time
};

}  // namespace harris
