#include "config/boundary_parameters.hpp"

#include <algorithm>
#include <cmath>

#include "config/extent_checks.hpp"
#include "config/geometry_checks.hpp"
#include "config/spellings.hpp"
#include "config/text.hpp"

namespace relplasma {
namespace {

std::string key_of(int axis, int side) {
  return axis_names[axis] + std::string(side == 0 ? "_lower" : "_upper");
}

double read_absorbing_width(Config& config, Section& section, const Entry* entry,
                            const Settings& settings) {
  const Mesh& mesh = settings.mesh;
  const auto layers = [&](int axis) {
    return static_cast<double>(std::ranges::count(settings.boundaries[axis], Boundary::absorbing));
  };
  double width = 0;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    const double eighth = mesh.length(axis) / 8;
    if (layers(axis) > 0 && (width == 0 || eighth < width)) width = eighth;
  }
  const bool needed = width > 0;
  if (entry != nullptr) {
    width = read_number(config, *entry, entry->value);
    check_range(*entry, width, Range::above(0));
  }
  if (!needed) {
    if (entry != nullptr && entry->layer != Layer::problem) {
      config.warnings.push_back(entry->message("left out: no boundary is absorbing"));
    }
    return 0;
  }
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    if (layers(axis) == 0) continue;
    const std::string layer = "a layer of width " + text::number(width);
    double cell = 0;
    for (const int side : {0, 1}) {
      if (settings.boundaries[axis][side] == Boundary::absorbing)
        cell = std::max(cell, mesh.step(axis, side * (mesh.cells[axis] - 1)));
    }
    if (layers(axis) * width > mesh.length(axis) - cell) {
      section.fail("absorbing_width", layer + (layers(axis) > 1 ? " on each side" : "") +
                                          " is too wide for the box, whose length along " +
                                          axis_names[axis] + " is " +
                                          text::number(mesh.length(axis)));
    }
    if (width < cell) {
      section.fail("absorbing_width", layer + " is thinner than a cell, whose width along " +
                                          axis_names[axis] + " is " + text::number(cell));
    }
  }
  section.resolve("absorbing_width", text::number(width));
  return width;
}

}  // namespace

const std::vector<std::string>& core_boundary_names() {
  static const std::vector<std::string> names{"periodic", "outflow",   "conducting",
                                              "problem",  "absorbing", "axis",
                                              "star",     "radiating", "mirror"};
  return names;
}

const Entry* boundary_entry(Config& config, int axis, int side) {
  return later(config.find("boundary." + key_of(axis, side)),
               config.find(std::string("boundary.") + axis_names[axis]));
}

Folds folds_of(const Boundaries& boundaries) {
  Folds folds{};
  for (int axis = 0; axis < 3; ++axis) {
    std::ranges::transform(boundaries[axis], folds[axis].begin(), [](Boundary kind) {
      return kind == Boundary::periodic ? Fold::wrap
             : kind == Boundary::axis   ? Fold::turn
             : kind == Boundary::mirror ? Fold::reflect
                                        : Fold::none;
    });
  }
  return folds;
}

BoundaryReader::BoundaryReader(Config& config, const std::vector<std::string>& plugins)
    : config_(config), section_(config, "boundary"), names_(core_boundary_names()) {
  const std::string type = text::join(names_, ", ") + ", or a boundary plugin";
  names_.insert(names_.end(), plugins.begin(), plugins.end());
  std::vector<std::string> keys{"absorbing_width", "spin"};
  for (int axis = 0; axis < 3; ++axis)
    keys.insert(keys.end(), {axis_names[axis], key_of(axis, 0), key_of(axis, 1)});
  respell_keys(config, "boundary", keys);
  for (int axis = 0; axis < 3; ++axis) {
    const std::string name = axis_names[axis];
    const Entry* both = section_.declare(name, type, "periodic; axis where the mesh ends on one",
                                         "Both boundaries along " + name);
    if (both != nullptr) read_choice(*both, names_);  // checked even where both sides override it
    for (const int side : {0, 1}) {
      const std::string help =
          side == 0 ? "The lower boundary along " : "The upper boundary along ";
      given_[axis][side] =
          later(section_.declare(key_of(axis, side), type, "as " + name, help + name), both);
      if (given_[axis][side] != nullptr) read_choice(*given_[axis][side], names_);
    }
  }
  width_ =
      section_.declare("absorbing_width", "number > 0", "an eighth of the box",
                       "The thickness, as a length, of the layer inside each absorbing boundary");
  spin_ = section_.declare("spin", "formula in x, y, z, t", "0",
                           "The angular velocity of a star's surface");
  section_.finish();
}

std::string BoundaryReader::name_of(const Geometry* geometry, const Mesh& mesh, int axis,
                                    int side) const {
  const Entry* entry = given_[axis][side];
  const std::string& name = names_[entry != nullptr ? read_choice(*entry, names_) : 0];
  // In the spelling of the key that is blamed.
  const bool lettered = entry != nullptr && entry->written.empty();
  const auto spelt = [&](const std::string& key) {
    return lettered ? key : own_spelling(config_, key);
  };
  const std::string value = " = " + text::number((side == 0 ? mesh.lower : mesh.upper)[axis]);
  const std::string place = spelt(axis_names[axis]) + value;
  bool on_axis = false;
  try {
    on_axis = geometry != nullptr && ends_on_axis(*geometry, mesh, axis, side);
  } catch (const InputError& error) {
    throw InputError(config_.name + ": the mesh ends at " + coordinate_name(config_, axis) + value +
                     ", " + error.what());
  }
  if (on_axis && entry != nullptr && entry->layer != Layer::problem && name != "axis") {
    entry->fail("the mesh ends on an axis at " + place + ", so boundary." +
                spelt(key_of(axis, side)) + " must be axis");
  }
  if (!on_axis && name == "axis")
    entry->fail(place + " is no axis of this geometry (geometry.name)");
  return on_axis ? "axis" : name;
}

// It comes before the kinds, whose faults would only follow from a side that misses its axis.
void BoundaryReader::check_extent(const Geometry& geometry, const Mesh& box) {
  check_box(config_, geometry, box);
  check_angles(config_, geometry, box);
  for (int axis = 0; axis < box.dimension; ++axis) {
    const Entry* map = config_.find(std::string("mesh.map_") + axis_names[axis]);
    const bool uniform = map == nullptr || text::lower(text::trim(map->value)) == "uniform";
    for (const int side : {0, 1}) {
      const Entry* entry = given_[axis][side];
      const std::string& kind = names_[entry != nullptr ? read_choice(*entry, names_) : 0];
      // A map's ghost cells are checked once it is read, and a mirror's lie inside the box.
      double cells = ghost_reach;
      if (kind != "periodic" && kind != "axis")
        cells = !uniform ? 0 : kind == "mirror" ? 0.1 : cells;
      check_clear_of_axis(config_, geometry, box, axis, side,
                          box.coordinate(axis, side == 0 ? -cells : box.cells[axis] + cells));
    }
  }
}

void BoundaryReader::read_kinds(const Geometry* geometry, Settings& settings) {
  const Mesh& mesh = settings.mesh;
  if (geometry != nullptr) check_extent(*geometry, mesh);
  for (int axis = 0; axis < 3; ++axis) {
    const Entry* latest = later(given_[axis][0], given_[axis][1]);
    if (axis >= mesh.dimension) {
      if (latest != nullptr && latest->layer != Layer::problem)
        config_.warnings.push_back(latest->message("left out: the mesh has no such axis"));
      continue;
    }
    auto& names = settings.boundary_names[axis];
    for (const int side : {0, 1}) {
      names[side] = name_of(geometry, mesh, axis, side);
      // Any other name comes out as Boundary::plugin.
      settings.boundaries[axis][side] = static_cast<Boundary>(
          std::ranges::find(core_boundary_names(), names[side]) - core_boundary_names().begin());
    }
    const auto [lower, upper] = settings.boundaries[axis];
    if ((lower == Boundary::periodic) != (upper == Boundary::periodic)) {
      section_.fail(
          latest != nullptr ? latest->name : key_of(axis, lower == Boundary::periodic ? 0 : 1),
          "periodic on one side only: the lower is " + names[0] + " and the upper is " + names[1]);
    }
    if (lower == Boundary::periodic && geometry != nullptr && !repeats(*geometry, mesh, axis)) {
      section_.fail(axis_names[axis], "periodic, but the geometry does not repeat along " +
                                          axis_label(config_, axis) + "; choose other boundaries");
    }
    if (names[0] == names[1]) {
      section_.resolve(axis_names[axis], names[0]);
    } else {
      section_.resolve(key_of(axis, 0), names[0]);
      section_.resolve(key_of(axis, 1), names[1]);
    }
  }
  const auto has_axis = [&](int axis) {
    return std::ranges::count(settings.boundaries[axis], Boundary::axis) > 0;
  };
  if (has_axis(0) && has_axis(1)) section_.fail("y", "the mesh ends on an axis along both x and y");
}

void BoundaryReader::read_details(Settings& settings) {
  settings.absorbing_width = read_absorbing_width(config_, section_, width_, settings);
  if (!settings.has_boundary(Boundary::star)) {
    if (spin_ == nullptr || spin_->layer == Layer::problem) return;
    read_formula(config_, *spin_, {"t"});
    return config_.warnings.push_back(spin_->message("left out: no boundary is a star"));
  }
  if (spin_ == nullptr) return section_.resolve("spin", "0");
  const CheckedFormula checked = read_formula(config_, *spin_, {"t"});
  settings.spin = checked.formula;
  section_.resolve("spin", checked);
}

}  // namespace relplasma
