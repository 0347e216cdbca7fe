// The records of a start file, checked against one another.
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
constexpr int temperature_ratio = lorentz + 2;
constexpr int component_count = temperature_ratio + 1;

constexpr std::string_view tracer_prefix = "tracer_";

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
        is_snapshot(file.text("software") == "relplasma"),
        one_fluid(!file.find("rho_ion") && !file.find("rho_electron") && file.find("rho")) {
    if (file.snapshot_version() > 3) {
      throw InputError("it is a snapshot of version " +
                       openpmd::number_text(file.snapshot_version()) +
                       ", which needs a later relplasma");
    }
    const auto require = [&](int index, const std::string& name) {
      components[index] = file.find(name);
      if (!components[index]) throw InputError("the record " + name + " is missing");
    };
    const auto require_vector = [&](int first, const std::string& name) {
      for (int axis = 0; axis < 3; ++axis) {
        require(first + axis, name + "/" + "xyz"[(first_axis + axis) % 3]);
      }
    };
    for (int s = 0; s < (one_fluid ? 1 : 2); ++s) {
      const std::string species = one_fluid ? "" : s == 0 ? "_ion" : "_electron";
      require(slot::fluid(s), "rho" + species);
      if (const auto& density = components[0]) first_axis = density->first_axis;
      require(slot::fluid(s) + 4, "p" + species);
      has_four_velocity[s] = !file.find("v" + species + "/x") && file.find("u" + species + "/x");
      require_vector(slot::fluid(s) + 1, (has_four_velocity[s] ? "u" : "v") + species);
      if (!has_four_velocity[s]) components[lorentz + s] = file.find("lorentz" + species);
    }
    require_vector(slot::b, "B");
    if (one_fluid) {
      components[temperature_ratio] = file.find("temperature_ratio");
      has_unused_e = file.find("E/x") || file.find("E/y") || file.find("E/z");
    } else {
      require_vector(slot::e, "E");
    }
    if (file.find("A/x") || file.find("A/y") || file.find("A/z")) require_vector(potential, "A");
    const openpmd::Component density = components[0].value_or(openpmd::Component{});
    density_name = density.name;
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
    for (const std::string& name : file.records()) {
      if (!name.starts_with(tracer_prefix)) continue;
      if (const auto tracer = file.find(name)) check(tracers.emplace_back(*tracer));
    }
  }

  double time;  ///< of rho_ion, with its offset
  double time_unit;
  double time_offset = 0;
  int first_axis = 0;    ///< the file's axis that is the run's x
  std::string settings;  ///< lines of key=value
  bool is_snapshot;
  bool one_fluid;  ///< its totals then have the ions' places
  bool has_unused_e = false;
  std::string density_name;  ///< the record that the others must match
  Mesh mesh;
  std::array<std::optional<openpmd::Component>, component_count> components;
  std::vector<openpmd::Component> tracers;
  std::array<bool, 2> has_four_velocity{};

 private:
  static Mesh nearest_reading(const openpmd::Component& component, const Mesh& wanted) {
    const Mesh other = component.other_reading.value_or(component.mesh);
    return same_shape(other, wanted) ? other : component.mesh;
  }

  void check(const openpmd::Component& component) const {
    if (component.first_axis != first_axis) {
      throw InputError(component.name + " has other axisLabels than " + density_name);
    }
    const Mesh own = nearest_reading(component, mesh);
    if (!same_shape(own, mesh)) {
      throw InputError(component.name + " has the shape " + shape_text(component.mesh) + ", but " +
                       density_name + " has " + shape_text(mesh));
    }
    if (!same_box(own, mesh)) {
      throw InputError(component.name + " is staggered, or lies on another grid than " +
                       density_name);
    }
  }
};

}  // namespace start_file
