#include "config/mesh_parameters.hpp"

#include <algorithm>
#include <cmath>

#include "config/formula.hpp"
#include "config/section.hpp"
#include "config/text.hpp"

namespace relplasma {
namespace {

constexpr std::array<const char*, 3> axis_names = {"x", "y", "z"};
// Far beyond any memory, and low enough that no index or count of bytes overflows.
constexpr double max_cells_along_axis = 1e9;
constexpr double max_cells = 1e15;

std::string list_text(const Vec3& values, int count) {
  std::vector<std::string> words(count);
  for (int axis = 0; axis < count; ++axis) words[axis] = text::number(values[axis]);
  return text::join(words, " ");
}

void read_cells(Config& config, const Entry& entry, Mesh& mesh) {
  const auto numbers = read_numbers(config, entry, true);
  if (numbers.size() > 3) entry.fail("give one, two or three numbers");
  mesh.dimension = static_cast<int>(numbers.size());
  double total = 1;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    total *= static_cast<double>(whole_number(entry, numbers[axis], Range::at_least(1)));
    if (numbers[axis] > max_cells_along_axis || total > max_cells) {
      entry.fail(
          "the mesh is too large for any memory: the limits are 1e9 cells along an axis and "
          "1e15 in all");
    }
    mesh.cells[axis] = static_cast<int>(numbers[axis]);
  }
}

void read_corner(Config& config, const Entry* entry, const Entry& cells, int dimension,
                 double fallback, Vec3& corner) {
  for (int axis = 0; axis < dimension; ++axis) corner[axis] = fallback;
  if (entry == nullptr) return;
  const auto numbers = read_numbers(config, *entry);
  const int count = static_cast<int>(numbers.size());
  const std::string& value = entry->value;
  const auto comma = value.find(',');
  // 1,5 may be a decimal comma.
  const bool doubtful = count == 2 && comma != std::string::npos &&
                        text::is_digit(value[comma + 1]) &&
                        value.find_first_not_of("0123456789,+-") == std::string::npos;
  if (entry->layer != Layer::problem && count != 1 && count != dimension) {
    const std::string cause = text::quote(value) + " is " + std::to_string(count) +
                              " numbers, but the mesh is " + std::to_string(dimension) + "-D";
    if (count < dimension || cells.layer <= entry->layer) {
      entry->fail(cause + (doubtful ? "; write a decimal point, not a comma" : ""));
    }
    config.warnings.push_back(entry->message(cause + "; the rest is left out"));
  } else if (doubtful && numbers[0] != numbers[1] && entry->layer != Layer::problem) {
    config.warnings.push_back(entry->message(
        text::quote(value) + " is read as two numbers; a space after the comma makes that plain"));
  }
  for (int axis = 0; axis < dimension; ++axis) {
    if (count == 1 || axis < count) corner[axis] = numbers[count == 1 ? 0 : axis];
  }
}

// Of two entries that may be null, the one from the later layer; `first` within one layer.
const Entry* later(const Entry* first, const Entry* second) {
  return first == nullptr || (second != nullptr && second->layer > first->layer) ? second : first;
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
    if (layers(axis) * width > mesh.length(axis) - mesh.spacing(axis)) {
      section.fail("absorbing_width", layer + (layers(axis) > 1 ? " on each side" : "") +
                                          " is too wide for the box, whose length along " +
                                          axis_names[axis] + " is " +
                                          text::number(mesh.length(axis)));
    }
    if (width < mesh.spacing(axis)) {
      section.fail("absorbing_width", layer + " is thinner than a cell, whose width along " +
                                          axis_names[axis] + " is " +
                                          text::number(mesh.spacing(axis)));
    }
  }
  section.resolve("absorbing_width", text::number(width));
  return width;
}

}  // namespace

Mesh read_mesh(Config& config) {
  Section section(config, "mesh");
  const Entry* cells = section.declare("cells", "1 to 3 integers >= 1", "the problem's",
                                       "Cells along each axis; their count is the dimension");
  const Entry* lower = section.declare("lower", "a number for each axis, or one for all", "0",
                                       "The lower corner of the box");
  const Entry* upper = section.declare("upper", "a number for each axis, or one for all", "1",
                                       "The upper corner of the box");
  section.finish();
  if (cells == nullptr) section.fail("cells", "missing, and the problem has no default");

  Mesh mesh;
  read_cells(config, *cells, mesh);
  read_corner(config, lower, *cells, mesh.dimension, 0, mesh.lower);
  read_corner(config, upper, *cells, mesh.dimension, 1, mesh.upper);
  std::vector<std::string> counts;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    counts.push_back(std::to_string(mesh.cells[axis]));
    const double reach = std::max(std::abs(mesh.lower[axis]), std::abs(mesh.upper[axis]));
    if (mesh.spacing(axis) > std::max(1e-15 * reach, 1e-100) && reach < 1e100) continue;
    const Entry* culprit = later(upper, lower);
    (culprit != nullptr ? culprit : cells)
        ->fail(std::string("along ") + axis_names[axis] + " the box goes from " +
               text::number(mesh.lower[axis]) + " to " + text::number(mesh.upper[axis]) +
               (mesh.length(axis) > 0 ? ", and double precision can't hold its cells"
                                      : ", but mesh.upper must be above mesh.lower"));
  }
  section.resolve("cells", text::join(counts, " "));
  section.resolve("lower", list_text(mesh.lower, mesh.dimension));
  section.resolve("upper", list_text(mesh.upper, mesh.dimension));
  return mesh;
}

void read_boundaries(Config& config, Settings& settings) {
  const std::vector<std::string> kinds = {"periodic", "outflow", "conducting", "problem",
                                          "absorbing"};
  const std::string type = text::join(kinds, ", ");
  const std::array<std::string, 2> sides = {"lower", "upper"};
  const auto kind_of = [&](const Entry* entry) { return entry ? read_choice(*entry, kinds) : 0; };

  Section section(config, "boundary");
  std::array<std::array<const Entry*, 2>, 3> given{};
  for (int axis = 0; axis < 3; ++axis) {
    const std::string name = axis_names[axis];
    const Entry* both = section.declare(name, type, kinds[0], "Both boundaries along " + name);
    kind_of(both);  // checked even where both sides override it
    for (int side = 0; side < 2; ++side) {
      const Entry* own = section.declare(name + "_" + sides[side], type, "as " + name,
                                         "The " + sides[side] + " boundary along " + name);
      given[axis][side] = later(own, both);
    }
  }
  const Entry* width =
      section.declare("absorbing_width", "number > 0", "an eighth of the box",
                      "The thickness, as a length, of the layer inside each absorbing boundary");
  section.finish();

  for (int axis = 0; axis < 3; ++axis) {
    const std::string name = axis_names[axis];
    const std::array<std::size_t, 2> kind = {kind_of(given[axis][0]), kind_of(given[axis][1])};
    const Entry* latest = later(given[axis][0], given[axis][1]);
    if (axis >= settings.mesh.dimension) {
      if (latest != nullptr && latest->layer != Layer::problem) {
        config.warnings.push_back(latest->message("left out: the mesh has no such axis"));
      }
      continue;
    }
    if ((kind[0] == 0) != (kind[1] == 0)) {
      latest->fail("periodic on one side only: the lower is " + kinds[kind[0]] +
                   " and the upper is " + kinds[kind[1]]);
    }
    for (int side = 0; side < 2; ++side) {
      settings.boundaries[axis][side] = static_cast<Boundary>(kind[side]);
      if (kind[0] != kind[1]) section.resolve(name + "_" + sides[side], kinds[kind[side]]);
    }
    if (kind[0] == kind[1]) section.resolve(name, kinds[kind[0]]);
  }
  settings.absorbing_width = read_absorbing_width(config, section, width, settings);
}

}  // namespace relplasma
