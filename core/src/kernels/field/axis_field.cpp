#include "kernels/field/axis_field.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/mobility.hpp"
#include "kernels/tuning.hpp"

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

// Damping B alone is no damping in the frame of a fast plasma whose oscillation the step resolves.
double share_of_damping(const CurvedFieldTask& task, const Physics& physics, double dt,
                        const Index& cell) {
  const State state = state_at(task.primitives, cell);
  const double u2 =
      std::min(dot(state.ion.u, state.ion.u), dot(state.electron.u, state.electron.u));
  const double phase = dt * task.cells.metric(metric::lapse, cell) *
                       std::sqrt(physics.kappa * mobility(physics, state) / (1 + u2));
  constexpr tuning::Resonance window = tuning::axis_damping;
  return 1 - std::min(u2 / (window.fast * window.fast - 1), 1.0) *
                 std::clamp(window.stiff_phase - phase, 0.0, 1.0);
}

// The damping's flux through an axis, but for the slow drift of a smooth field whose first three
// rows have this size. Stopping that would leave a kink, and cost three orders of accuracy.
double beyond_drift(double through, double size) {
  const double drift = tuning::axis_drift * size;
  return through - std::clamp(through, -drift, drift);
}

}  // namespace

double hold_flux_on_axis(const CurvedFieldTask& task, const View& lines, const ConstView& damped) {
  const CurvedCells& cells = task.cells;
  const Tile& tile = cells.tile;
  const int axis = cells.across, along = 1 - axis;
  if (axis < 0 || tile.mesh.dimension != 2 || tile.mesh.cells[axis] < 4) return 0;
  // A wall would hold the initial field against the kink that stopping its slow drift leaves.
  const bool pinned = cells.vacuum.data == nullptr && cells.axis_meets_conductor;
  const double speed = pinned ? 0 : cells.speeds[axis];
  double power = 0;
  for (const int side : {0, 1}) {
    const int row = side * (tile.mesh.cells[axis] - 1) - tile.first[axis], inwards = 1 - 2 * side;
    // The curl reaches two rows beyond the tile, and as far along its own rows.
    if (!cells.on_axis[side] || row < -2 || row >= tile.cells[axis] + 2) continue;
    const bool own = row >= 0 && row < tile.cells[axis];
    const int beyond = own ? FaceStencil::reach : 0;
    const double leak = (axis - along) * inwards * speed / cells.stencil.mean[0];
    for (int i = -beyond; i < tile.cells[along] + beyond; ++i) {
      const Index cell = neighbour(neighbour({}, along, i), axis, row);
      double through = 0, size = 0, change = 0;
      for (int n = 0; n < 3; ++n) {
        const Index at = neighbour(cell, axis, inwards * n);
        through += cells.stencil.damping[n] * damped(along, at);
        size += std::abs(damped(along, at));
        change -= weights[n] / (2 * n + 1) * lines(5, at);
      }
      change += leak * (cells.vacuum.data != nullptr ? through : beyond_drift(through, size));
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

double bear_force_on_axis(const CurvedFieldTask& task, const ConstView& lines) {
  const CurvedCells& cells = task.cells;
  const Tile& tile = cells.tile;
  const int axis = cells.across;
  if (axis < 0 || tile.mesh.dimension != 2 || tile.mesh.cells[axis] < 4) return 0;
  double power = 0;
  for (const int side : {0, 1}) {
    if (!cells.on_axis[side]) continue;
    for_each_face_at(tile, axis, side * (tile.mesh.cells[axis] - 1), [&](const Index& cell) {
      if (cell[axis] == tile.cells[axis]) return;
      double change = 0;
      for (int n = 0; n < 3; ++n) {
        const Index at = neighbour(cell, axis, (1 - 2 * side) * n);
        change -=
            weights[n] * curl_of(cells.stencil, lines, at) / cells.metric(metric::section + 2, at);
      }
      task.rates(5, cell) += change;
      const double work = task.primitives(slot::e + 2, cell) * change / task.kappa;
      power += cells.metric(metric::share, cell) * cells.metric(metric::lapse, cell) * work;
      if (task.gauss_share.data == nullptr) return;
      task.totals(0, cell) += work;
      task.totals(1, cell) -= change * task.primitives(slot::b + 1, cell) / task.kappa;
      task.totals(2, cell) += change * task.primitives(slot::b, cell) / task.kappa;
    });
  }
  return power;
}

void damp_line_current(const CurvedFieldTask& task, const Physics& physics, double dt) {
  const Tile& tile = task.cells.tile;
  const int axis = task.cells.across;
  if (axis < 0 || tile.mesh.dimension != 2) return;
  for (const int side : {0, 1}) {
    for (int row = 0; row < 3 && task.cells.on_axis[side]; ++row) {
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
        task.rates(2, cell) -= share_of_damping(task, physics, dt, cell) * rate * singular;
      });
    }
  }
}

}  // namespace relplasma::kernels
