// The records of a start file: checked against one another, and read for one block of the mesh.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <vector>

#include "openpmd.hpp"
#include "relplasma/problem.hpp"

namespace start_file {

using namespace relplasma;

// The components are in the order of `slot`, and then come these.
constexpr int potential = slot::extra;
constexpr int lorentz = potential + 3;
constexpr int component_count = lorentz + 2;

inline std::string shape_text(const Mesh& mesh) {
  std::string text = std::to_string(mesh.cells[0]);
  for (int axis = 1; axis < mesh.dimension; ++axis)
    text += " x " + std::to_string(mesh.cells[axis]);
  return text;
}

inline bool same_shape(const Mesh& a, const Mesh& b) {
  return a.dimension == b.dimension && a.cells == b.cells;
}

/// To the precision of attributes that are floats.
inline bool same_box(const Mesh& a, const Mesh& b) {
  for (int axis = 0; axis < a.dimension; ++axis) {
    const double slack =
        std::min(0.1 * a.spacing(axis), 1e-6 * (std::abs(a.lower[axis]) + std::abs(a.upper[axis])));
    if (std::abs(a.lower[axis] - b.lower[axis]) > slack ||
        std::abs(a.upper[axis] - b.upper[axis]) > slack) {
      return false;
    }
  }
  return true;
}

/// All but the values.
struct Contents {
  explicit Contents(const openpmd::Iteration& file)
      : time(file.time()),
        time_unit(file.time_unit()),
        settings(file.text("relplasmaSettings")),
        is_snapshot(file.text("software") == "relplasma") {
    const auto require = [&](int index, const std::string& name) {
      components[index] = file.find(name);
      if (!components[index]) throw InputError("the record " + name + " is missing");
    };
    const auto require_vector = [&](int first, const std::string& name) {
      for (int axis = 0; axis < 3; ++axis) {
        require(first + axis, name + "/" + "xyz"[(first_axis + axis) % 3]);
      }
    };
    for (const int s : {0, 1}) {
      const std::string species = s == 0 ? "_ion" : "_electron";
      require(slot::fluid(s), "rho" + species);
      if (const auto& density = components[0]) first_axis = density->first_axis;
      require(slot::fluid(s) + 4, "p" + species);
      has_four_velocity[s] = !file.find("v" + species + "/x") && file.find("u" + species + "/x");
      require_vector(slot::fluid(s) + 1, (has_four_velocity[s] ? "u" : "v") + species);
      if (!has_four_velocity[s]) components[lorentz + s] = file.find("lorentz" + species);
    }
    require_vector(slot::b, "B");
    require_vector(slot::e, "E");
    if (file.find("A/x") || file.find("A/y") || file.find("A/z")) require_vector(potential, "A");
    const openpmd::Component density = components[0].value_or(openpmd::Component{});
    time_offset = density.time_offset;
    time += time_offset;
    mesh = density.mesh;
    // An array leaves no doubt about the order of its shape.
    for (const auto& component : components) {
      if (component && !component->constant) mesh = nearest_reading(density, component->mesh);
    }
    for (const auto& component : components) {
      if (component) check(*component);
    }
  }

  double time;  ///< of rho_ion, with its offset
  double time_unit;
  double time_offset = 0;
  int first_axis = 0;    ///< the file's axis that is the run's x
  std::string settings;  ///< lines of key=value
  bool is_snapshot;
  Mesh mesh;
  std::array<std::optional<openpmd::Component>, component_count> components;
  std::array<bool, 2> has_four_velocity{};

 private:
  static Mesh nearest_reading(const openpmd::Component& component, const Mesh& wanted) {
    const Mesh other = component.other_reading.value_or(component.mesh);
    return same_shape(other, wanted) ? other : component.mesh;
  }

  void check(const openpmd::Component& component) const {
    if (component.first_axis != first_axis) {
      throw InputError(component.name + " has other axisLabels than rho_ion");
    }
    const Mesh own = nearest_reading(component, mesh);
    if (!same_shape(own, mesh)) {
      throw InputError(component.name + " has the shape " + shape_text(component.mesh) +
                       ", but rho_ion has " + shape_text(mesh));
    }
    if (!same_box(own, mesh)) {
      throw InputError(component.name + " is staggered, or lies on another grid than rho_ion");
    }
  }
};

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
  }

  /// Beyond a boundary that is not periodic, that of the nearest cell.
  [[nodiscard]] State state(const Vec3& position) const {
    Index cell{0, 0, 0};
    bool near_wall = false;
    for (int axis = 0; axis < mesh_.dimension; ++axis) {
      const double along = offset(axis, position);
      cell[axis] = static_cast<int>(std::floor(along));
      const double depth = std::min(along, mesh_.cells[axis] - along);
      near_wall = near_wall || (!periodic_[axis] && std::abs(depth) < 0.25);
    }
    const Index at = place(cell);
    // A wall keeps the B that it finds just inside its face.
    const Vec3 b = near_wall ? interpolated(slot::b, position) : vector(slot::b, at);
    return {fluid(0, at), fluid(1, at), b, vector(slot::e, at)};
  }

  /// A vector from component `first` on: linear between the centres, and beyond a boundary that is
  /// not periodic.
  [[nodiscard]] Vec3 interpolated(int first, const Vec3& position) const {
    Index below{0, 0, 0};
    Vec3 beyond;
    for (int axis = 0; axis < mesh_.dimension; ++axis) {
      // Only centres and faces are asked for, and their rounding must not enter.
      const double centres = std::round(2 * offset(axis, position) - 1) / 2;
      below[axis] = static_cast<int>(std::floor(centres));
      if (!periodic_[axis]) below[axis] = std::max(0, std::min(below[axis], mesh_.cells[axis] - 2));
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
      if (weight != 0) sum = sum + weight * vector(first, place(cell));
    });
    return sum;
  }

 private:
  [[nodiscard]] double offset(int axis, const Vec3& position) const {
    return (position[axis] - mesh_.lower[axis]) / mesh_.spacing(axis);
  }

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

  [[nodiscard]] Fluid fluid(int species, const Index& at) const {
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
};

}  // namespace start_file
