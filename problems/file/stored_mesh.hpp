// The stretched or curved mesh that a snapshot describes, and whether a run has the same.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <string>
#include <vector>

#include "start_file.hpp"

namespace start_file {

/// Cartesian, and with one spacing along each axis.
inline bool is_uniform(const Mesh& mesh) {
  try {
    return mesh.cell_volume() >= 0;
  } catch (const InputError&) {
    return false;
  }
}

class StoredMesh {
 public:
  /// `shape` has the cells of the records.
  StoredMesh(const openpmd::Iteration& file, const Mesh& shape)
      : geometry_(file.text("geometry", openpmd::mesh_group)), box_(shape) {
    // The metric is smooth, so some cells tell two geometries apart.
    constexpr int most_sampled = 17;
    for (int axis = 0; axis < 3; ++axis) {
      const int cells = shape.cells[axis];
      const int count = std::min(cells, most_sampled);
      for (int n = 0; n < count; ++n)
        sampled_[axis].push_back(static_cast<int>(n * (cells - 1LL) / std::max(1, count - 1)));
      if (axis >= shape.dimension) continue;
      centres_[axis] = list(file, "xyz"[axis] + std::string("_centres"), cells);
      edges_[axis] = list(file, "xyz"[axis] + std::string("_edges"), cells + 1);
      box_.lower[axis] = edges_[axis].front();
      box_.upper[axis] = edges_[axis].back();
    }
    const bool curved = file.find_array(path_of(parts[0])).has_value();
    for (int n = 0; n < std::ssize(parts); ++n) {
      metric_[n] = curved ? file.read(array(file, parts[n], shape), sampled_)
                          : openpmd::Values{{values_of(Metric{})[n]}};
    }
  }

  /// The cells and the corners, without the maps.
  [[nodiscard]] const Mesh& box() const { return box_; }

  [[nodiscard]] const std::vector<double>& centres(int axis) const { return centres_[axis]; }

  /// How a mesh of the same shape differs; empty if it does not.
  [[nodiscard]] std::string mismatch(const Mesh& mesh) const {
    for (int axis = 0; axis < box_.dimension; ++axis) {
      if (std::string cause = mismatch_along(mesh, axis); !cause.empty()) return cause;
    }
    std::string cause;
    const auto count = [&](int axis) { return static_cast<int>(sampled_[axis].size()); };
    for_each_index({0, 0, 0}, {count(0), count(1), count(2)}, [&](const Index& at) {
      const Index cell{sampled_[0][at[0]], sampled_[1][at[1]], sampled_[2][at[2]]};
      const std::array own = values_of(mesh.metric(cell));
      for (int n = 0; n < std::ssize(parts) && cause.empty(); ++n) {
        // The drag may pass through zero, and counts against that of light.
        const double size = n == 4 ? std::abs(own[4]) + std::abs(own[3] / own[2]) : own[n];
        if (std::abs(metric_[n](at) - own[n]) <= tolerance * std::abs(size)) continue;
        cause = "its geometry is " + geometry_ + ", with a " + parts[n] + " of " +
                openpmd::number_text(metric_[n](at)) + " where [geometry] gives " +
                openpmd::number_text(own[n]);
      }
    });
    return cause;
  }

 private:
  static constexpr std::array parts{"scale_x", "scale_y", "scale_z", "lapse", "drag"};
  static constexpr double tolerance = 1e-8;

  static std::array<double, 5> values_of(const Metric& metric) {
    return {metric.scale.x, metric.scale.y, metric.scale.z, metric.lapse, metric.drag};
  }

  static std::string path_of(const std::string& name) { return openpmd::mesh_group + ("/" + name); }

  static openpmd::Component array(const openpmd::Iteration& file, const std::string& name,
                                  const Mesh& shape) {
    const auto found = file.find_array(path_of(name));
    if (!found || !same_shape(found->mesh, shape)) {
      throw InputError(path_of(name) + " is missing, or does not have the shape " +
                       shape_text(shape));
    }
    return *found;
  }

  static std::vector<double> list(const openpmd::Iteration& file, const std::string& name,
                                  int count) {
    const openpmd::Component found = array(file, name, {.cells = {count, 1, 1}});
    openpmd::Selection all{std::vector<int>(count), {0}, {0}};
    std::iota(all[0].begin(), all[0].end(), 0);
    return file.read(found, all).data;
  }

  [[nodiscard]] std::string mismatch_along(const Mesh& mesh, int axis) const {
    using openpmd::number_text;
    const std::string name(1, "xyz"[axis]);
    const int last = box_.cells[axis] - 1;
    const auto near = [&](double stored, double own, int cell) {
      return std::abs(stored - own) <= tolerance * (edges_[axis][cell + 1] - edges_[axis][cell]) +
                                           1e-14 * box_.length(axis) + 1e-14 * std::abs(own);
    };
    if (!near(box_.lower[axis], mesh.lower[axis], 0) ||
        !near(box_.upper[axis], mesh.upper[axis], last)) {
      return "its " + name + " goes from " + number_text(box_.lower[axis]) + " to " +
             number_text(box_.upper[axis]) + ", but mesh.lower and mesh.upper give " +
             number_text(mesh.lower[axis]) + " to " + number_text(mesh.upper[axis]);
    }
    int cell = 0;
    while (cell <= last && near(centres_[axis][cell], mesh.coordinate(axis, cell + 0.5), cell))
      ++cell;
    if (cell > last) return {};
    return "its cell " + std::to_string(cell) + " lies at " + name + " = " +
           number_text(centres_[axis][cell]) + ", but mesh.map_" + name + " puts it at " +
           number_text(mesh.coordinate(axis, cell + 0.5)) + " (its geometry is " + geometry_ + ")";
  }

  std::string geometry_;
  Mesh box_;
  std::array<std::vector<double>, 3> centres_, edges_;
  openpmd::Selection sampled_;
  std::array<openpmd::Values, 5> metric_;
};

}  // namespace start_file
