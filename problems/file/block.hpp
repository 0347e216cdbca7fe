// The values of a start file, read for one block of the mesh.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <vector>

#include "continuation.hpp"
#include "relplasma/one_fluid.hpp"
#include "start_file.hpp"

namespace start_file {

/// The values on a block of cells and around it.
class Block {
 public:
  Block(const openpmd::Iteration& file, const Tile& block, int margin, const Boundaries& boundaries)
      : contents_(file), mesh_(block.mesh) {
    if (!same_shape(contents_.mesh, mesh_)) throw InputError("it has changed since the run began");
    for (int axis = 0; axis < 3; ++axis) {
      periodic_[axis] = boundaries[axis][0] == Boundary::periodic;
      std::vector<int>& cells = cells_[axis];
      for (int n = -margin; n < block.cells[axis] + margin; ++n) {
        cells.push_back(inside(axis, block.first[axis] + n));
      }
      std::sort(cells.begin(), cells.end());
      cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
    }
    for (int n = 0; n < component_count; ++n) {
      if (const auto& component = contents_.components[n])
        values_[n] = file.read(*component, cells_);
    }
    for (const auto& tracer : contents_.tracers) tracers_.push_back(file.read(tracer, cells_));
  }

  /// Beyond a boundary that is not periodic, that of the nearest cell.
  [[nodiscard]] double tracer(int number, const Vec3& position) const {
    if (number >= std::ssize(tracers_)) throw InputError("the start file has lost a tracer");
    return tracers_[number](place(mesh_.cell_at(position)));
  }

  /// Beyond a boundary that is not periodic, that of the nearest cell. But on a mesh with a grid,
  /// whose boundaries take differences of it, the values are continued.
  [[nodiscard]] State state(const Vec3& position) const {
    Index cell{0, 0, 0};
    bool near_wall = false;
    for (int axis = 0; axis < mesh_.dimension; ++axis) {
      const double along = mesh_.offset(axis, position[axis]);
      cell[axis] = static_cast<int>(std::floor(along));
      const double depth = std::min(along, mesh_.cells[axis] - along);
      near_wall = near_wall || (!periodic_[axis] && std::abs(depth) < 0.25);
    }
    // A wall keeps the B that it finds just inside its face.
    const Vec3 b = near_wall ? interpolated(slot::b, position) : field(slot::b, cell);
    if (contents_.one_fluid) return {fluid(0, cell), {}, b, {}};
    return {fluid(0, cell), fluid(1, cell), b, field(slot::e, cell)};
  }

  /// The same in a file of one fluid.
  [[nodiscard]] OneFluid plasma(const Vec3& position) const {
    const State total = state(position);
    OneFluid result{total.ion.rho, total.ion.u, total.ion.p, total.b};
    if (contents_.components[temperature_ratio])
      result.temperature_ratio = values_[temperature_ratio](place(mesh_.cell_at(position)));
    return result;
  }

  /// A vector from component `first` on: linear between the centres, and beyond a boundary that is
  /// not periodic unless it is continued there.
  [[nodiscard]] Vec3 interpolated(int first, const Vec3& position) const {
    Index below{0, 0, 0};
    Vec3 beyond;
    for (int axis = 0; axis < mesh_.dimension; ++axis) {
      // Only centres and faces are asked for, and their rounding must not enter.
      const double centres = std::round(2 * mesh_.offset(axis, position[axis]) - 1) / 2;
      below[axis] = static_cast<int>(std::floor(centres));
      if (!periodic_[axis] && mesh_.grid == nullptr)
        below[axis] = std::max(0, std::min(below[axis], mesh_.cells[axis] - 2));
      beyond[axis] = centres - below[axis];
    }
    Vec3 sum;
    for_each_index({0, 0, 0}, {2, 2, 2}, [&](const Index& corner) {
      double weight = 1;
      Index cell = below;
      for (int axis = 0; axis < 3; ++axis) {
        weight *= corner[axis] == 1 ? beyond[axis] : 1 - beyond[axis];
        cell[axis] += corner[axis];
      }
      if (weight != 0) sum = sum + weight * field(first, cell);
    });
    return sum;
  }

 private:
  [[nodiscard]] int inside(int axis, int index) const {
    const int count = mesh_.cells[axis];
    return periodic_[axis] ? (index % count + count) % count : std::clamp(index, 0, count - 1);
  }

  [[nodiscard]] Index place(const Index& cell) const {
    Index at{};
    for (int axis = 0; axis < 3; ++axis) {
      const std::vector<int>& cells = cells_[axis];
      const int index = inside(axis, cell[axis]);
      const auto found = std::lower_bound(cells.begin(), cells.end(), index);
      if (found == cells.end() || *found != index) {
        throw std::logic_error("asked for a cell beyond this rank's block and its margin");
      }
      at[axis] = static_cast<int>(found - cells.begin());
    }
    return at;
  }

  [[nodiscard]] Vec3 vector(int first, const Index& at) const {
    return {values_[first](at), values_[first + 1](at), values_[first + 2](at)};
  }

  /// The first axis along which the values are continued to reach a cell, or -1.
  [[nodiscard]] int axis_beyond(const Index& cell) const {
    for (int axis = 0; axis < mesh_.dimension && mesh_.grid != nullptr; ++axis) {
      if (!periodic_[axis] && inside(axis, cell[axis]) != cell[axis]) return axis;
    }
    return -1;
  }

  /// B, E or A. Each component is continued as it is or as the scheme weights it, whichever is
  /// smoother: a uniform field is simple in the one form, and a dipole or a monopole in the other.
  [[nodiscard]] Vec3 field(int first, const Index& cell) const {
    const int axis = axis_beyond(cell);
    if (axis < 0) return vector(first, place(cell));
    const auto weights = [&](const Index& at) {
      const Metric metric = mesh_.metric(at);
      Vec3 h;
      for (int k = 0; k < 3; ++k) h[k] = metric.scale[k] * mesh_.step(k, at[k]);
      if (first == potential) return h;
      Vec3 weight = metric.lapse * h;
      weight[axis] = h[(axis + 1) % 3] * h[(axis + 2) % 3];
      return weight;
    };
    const Approach approach(cell, axis, mesh_.cells[axis]);
    std::array<Samples, 3> plain{}, weighted{};
    for (int n = 0; n < approach.count; ++n) {
      const Vec3 value = field(first, approach.cell(n));
      const Vec3 weight = weights(approach.cell(n));
      for (int k = 0; k < 3; ++k) {
        plain[k][n] = value[k];
        weighted[k][n] = weight[k] * value[k];
      }
    }
    const Vec3 weight = weights(cell);
    const int least_order = first == potential ? 1 : 0;  // the slope of A is the field
    Vec3 result;
    for (int k = 0; k < 3; ++k) {
      const Estimate one = approach.continued(plain[k], least_order);
      const Estimate other = approach.continued(weighted[k], least_order);
      const double scale = std::abs(weights(approach.cell(0))[k]);
      const bool better = other.error < scale * one.error && std::isnormal(weight[k]);
      result[k] = better ? other.value / weight[k] : one.value;
    }
    return result;
  }

  [[nodiscard]] Fluid fluid(int species, const Index& cell) const {
    const int axis = axis_beyond(cell);
    if (axis < 0) return stored_fluid(species, place(cell));
    const Approach approach(cell, axis, mesh_.cells[axis]);
    std::array<Samples, 5> samples{};
    for (int n = 0; n < approach.count; ++n) {
      const Fluid own = fluid(species, approach.cell(n));
      // In logarithms, so that they stay positive.
      const std::array values{std::log(own.rho), own.u.x, own.u.y, own.u.z, std::log(own.p)};
      for (int v = 0; v < 5; ++v) samples[v][n] = values[v];
    }
    const auto value = [&](int v) { return approach.continued(samples[v]).value; };
    return {std::exp(value(0)), {value(1), value(2), value(3)}, std::exp(value(4))};
  }

  [[nodiscard]] Fluid stored_fluid(int species, const Index& at) const {
    const int first = slot::fluid(species);
    Fluid fluid{values_[first](at), vector(first + 1, at), values_[first + 4](at)};
    if (contents_.has_four_velocity[species]) return fluid;
    // Near the speed of light v has lost digits that the Lorentz factor has kept. But where the two
    // disagree, as after an edit of v, v holds.
    const auto& stored = contents_.components[lorentz + species];
    const double factor = values_[lorentz + species](at);
    const double mismatch = std::abs(1 - dot(fluid.u, fluid.u) - 1 / (factor * factor));
    const bool agree = stored && factor >= 1 && mismatch < (stored->single ? 4e-7 : 2e-15);
    fluid.u = agree ? factor * fluid.u : four_velocity(fluid.u);
    return fluid;
  }

  Contents contents_;
  Mesh mesh_;
  std::array<bool, 3> periodic_{};
  openpmd::Selection cells_;
  std::array<openpmd::Values, component_count> values_;
  std::vector<openpmd::Values> tracers_;
};

}  // namespace start_file
