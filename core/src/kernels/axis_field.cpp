#include "kernels/axis_field.hpp"

#include <array>

namespace relplasma::kernels {
namespace {

// The fifth difference across the axis, which is 0 for r and r^3 but not for 1/r.
constexpr std::array weights{1.0, -0.5, 0.1};

double curl_of(const FaceStencil& stencil, const ConstView& lines, const Index& cell) {
  double sum = 0;
  for (const int n : {-2, -1, 1, 2}) {
    sum += (n < 0 ? -stencil.slope(-n - 1) : stencil.slope(n - 1)) *
           (lines(1, neighbour(cell, 0, n)) - lines(0, neighbour(cell, 1, n)));
  }
  return sum;
}

}  // namespace

double hold_flux_on_axis(const CurvedFieldTask& task, const View& lines, const ConstView& damped) {
  const CurvedCells& cells = task.cells;
  const Tile& tile = cells.tile;
  const int axis = cells.across, along = 1 - axis;
  if (axis < 0 || tile.mesh.dimension != 2 || tile.mesh.cells[axis] < 3) return 0;
  double power = 0;
  for (const int side : {0, 1}) {
    const int row = side * (tile.mesh.cells[axis] - 1) - tile.first[axis], inwards = 1 - 2 * side;
    // The curl reaches two rows beyond the tile, and as far along its own rows.
    if (cells.boundaries[axis][side] != Boundary::axis || row < -2 || row >= tile.cells[axis] + 2)
      continue;
    const bool own = row >= 0 && row < tile.cells[axis];
    const int beyond = own ? FaceStencil::reach : 0;
    const double leak = (axis - along) * inwards * cells.speeds[axis] / cells.stencil.mean[0];
    for (int i = -beyond; i < tile.cells[along] + beyond; ++i) {
      const Index cell = neighbour(neighbour({}, along, i), axis, row);
      double change = 0;
      for (int n = 0; n < 3; ++n) {
        const Index at = neighbour(cell, axis, inwards * n);
        change += leak * cells.stencil.damping[n] * damped(along, at) -
                  weights[n] / (2 * n + 1) * lines(5, at);
      }
      lines(5, cell) += change;
      if (i < 0 || i >= tile.cells[along]) continue;
      lines(5, neighbour(cell, axis, -inwards)) = lines(5, cell);
      if (!own) continue;
      power -= cells.metric(metric::share, cell) / cells.metric(metric::volume, cell) * change *
               curl_of(cells.stencil, lines, cell);
    }
  }
  return power / task.kappa;
}

void damp_line_current(const CurvedFieldTask& task) {
  const Tile& tile = task.cells.tile;
  const int axis = task.cells.across;
  if (axis < 0 || tile.mesh.dimension != 2) return;
  for (const int side : {0, 1}) {
    for (int row = 0; row < 3 && task.cells.boundaries[axis][side] == Boundary::axis; ++row) {
      // Over the row's volume, so that the field only loses energy.
      const double rate = task.cells.speeds[axis] * weights[row] / (4 * row + 2);
      const int place = side == 0 ? row : tile.mesh.cells[axis] - 1 - row;
      for_each_face_at(tile, axis, place, [&](const Index& cell) {
        if (cell[axis] == tile.cells[axis]) return;
        double singular = 0;
        for (int n = 0; n < 3; ++n) {
          singular +=
              weights[n] *
              task.primitives(slot::b + 2, neighbour(cell, axis, (1 - 2 * side) * (n - row)));
        }
        // Damping B alone is no damping in the frame of a fast plasma whose skin depth is resolved.
        const double share = task.gauss_share.data != nullptr ? task.gauss_share(0, cell) : 1;
        task.rates(2, cell) -= share * rate * singular;
      });
    }
  }
}

}  // namespace relplasma::kernels
