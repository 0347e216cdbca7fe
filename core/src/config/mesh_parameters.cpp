#include "config/mesh_parameters.hpp"

#include <algorithm>
#include <cmath>

#include "config/boundary_parameters.hpp"
#include "config/extent_checks.hpp"
#include "config/formula.hpp"
#include "config/mesh_map.hpp"
#include "config/section.hpp"
#include "config/spellings.hpp"
#include "config/text.hpp"

namespace relplasma {
namespace {

using MapEntries = std::array<const Entry*, 3>;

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

// Names a map only where there is one, so that a uniform mesh's config stays as it was.
std::array<MeshMap, 3> read_maps(Config& config, Section& section, const MapEntries& entries,
                                 const Settings& settings, const Geometry* geometry) {
  const Mesh& mesh = settings.mesh;
  std::array<MeshMap, 3> maps;
  for (int axis = 0; axis < 3; ++axis) {
    const Entry* entry = entries[axis];
    if (entry == nullptr) continue;
    if (axis >= mesh.dimension) {
      if (entry->layer != Layer::problem)
        config.warnings.push_back(entry->message("left out: the mesh has no such axis"));
      continue;
    }
    std::string value;
    maps[axis] = read_map(config, *entry,
                          {mesh.lower[axis], mesh.upper[axis], folds_of(settings.boundaries)[axis],
                           axis == 0 && geometry != nullptr ? geometry->horizon().value_or(0) : 0},
                          value);
    // Left out, a uniform map would give way to the problem's own when the saved config is run.
    const bool replaces = std::ranges::any_of(config.overridden, [&](const Entry& other) {
      return other.key() == entry->key() && other.layer == Layer::problem;
    });
    if (maps[axis] || replaces) section.resolve(entry->name, value);
  }
  return maps;
}

// The stencils take the map five cells beyond the box.
void check_cells(Config& config, const Entry& entry, const Settings& settings, int axis) {
  const Mesh& mesh = settings.mesh;
  const int count = mesh.cells[axis];
  for (const int end : {-5, count}) {
    for (int face = end; face < end + 5; ++face) {
      const double width = mesh.coordinate(axis, face + 1) - mesh.coordinate(axis, face);
      if (width > 0 && std::isfinite(width)) continue;
      entry.fail("the map must go on increasing through five ghost cells, and does not at s = " +
                 text::number(1.0 * face / count));
    }
  }
  // What the field's damping takes from a uniform field, in the time that light crosses a cell.
  double worst = 0;
  // A mirror may put a kink into the widths, but allows no B along itself.
  const auto spared = [&](int side) {
    return settings.boundaries[axis][side] == Boundary::mirror ? 5 : 0;
  };
  for (int cell = spared(0); cell < count - spared(1); cell += 1 + count / 100000) {
    const auto both = [&](int n) { return mesh.step(axis, cell + n) + mesh.step(axis, cell - n); };
    worst = std::max(
        worst, std::abs(both(3) - 6 * both(2) + 15 * both(1) - 10 * both(0)) / (30 * both(0)));
  }
  if (worst < 2e-3) return;
  config.warnings.push_back(entry.message(
      "the widths change so abruptly that even a uniform field is disturbed; use more cells or a "
      "gentler map"));
}

void check_mapped_ghosts(Config& config, const Geometry& geometry, const Settings& settings,
                         int axis) {
  const Mesh& mesh = settings.mesh;
  for (const int side : {0, 1}) {
    if (folds_of(settings.boundaries)[axis][side] != Fold::none) continue;
    check_clear_of_axis(
        config, geometry, mesh, axis, side,
        mesh.coordinate(axis, side == 0 ? -ghost_reach : mesh.cells[axis] + ghost_reach));
  }
}

Mesh read_box(Config& config, Section& section, MapEntries& maps) {
  const Entry* cells = section.declare("cells", "1 to 3 integers >= 1", "the problem's",
                                       "Cells along each axis; their count is the dimension");
  const Entry* lower = section.declare("lower", "a number for each axis, or one for all", "0",
                                       "The lower corner of the box");
  const Entry* upper = section.declare("upper", "a number for each axis, or one for all", "1",
                                       "The upper corner of the box");
  for (int axis = 0; axis < 3; ++axis) {
    const std::string name = axis_names[axis];
    maps[axis] =
        section.declare("map_" + name, "uniform, log, finer N at X, or formula in s", "uniform",
                        "Where the cells lie along " + name + ", as s goes from 0 to 1");
  }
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
        ->fail("along " + axis_label(config, axis) + " the box goes from " +
               text::number(mesh.lower[axis]) + " to " + text::number(mesh.upper[axis]) +
               (mesh.length(axis) > 0 ? ", and double precision can't hold its cells"
                                      : ", but mesh.upper must be above mesh.lower"));
  }
  section.resolve("cells", text::join(counts, " "));
  section.resolve("lower", list_text(mesh.lower, mesh.dimension));
  section.resolve("upper", list_text(mesh.upper, mesh.dimension));
  return mesh;
}

}  // namespace

void read_mesh(Config& config, const Geometry* geometry,
               const std::vector<std::string>& boundary_plugins, Settings& settings) {
  respell_keys(config, "mesh", {"map_x", "map_y", "map_z"});
  Section section(config, "mesh");
  MapEntries entries;
  Mesh& mesh = settings.mesh = read_box(config, section, entries);
  for (int axis = mesh.dimension; axis < 3 && geometry != nullptr; ++axis) {
    mesh.lower[axis] += geometry->coordinates()[axis].place;
    mesh.upper[axis] += geometry->coordinates()[axis].place;
  }
  BoundaryReader boundaries(config, boundary_plugins);
  boundaries.read_kinds(geometry, settings);
  settings.grid =
      std::make_shared<CurvedGrid>(mesh, folds_of(settings.boundaries), geometry,
                                   read_maps(config, section, entries, settings, geometry));
  if (!settings.grid->plain() || settings.has_boundary(Boundary::star) ||
      settings.has_boundary(Boundary::radiating)) {
    mesh.grid = settings.grid.get();
  }
  for (int axis = 0; axis < 3; ++axis) {
    if (!settings.grid->stretched(axis)) continue;
    check_cells(config, *entries[axis], settings, axis);
    if (geometry != nullptr) check_mapped_ghosts(config, *geometry, settings, axis);
  }
  if (geometry != nullptr) check_volume(config, settings);
  boundaries.read_details(settings);
}

}  // namespace relplasma
