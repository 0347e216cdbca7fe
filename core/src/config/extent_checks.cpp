#include "config/extent_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "config/geometry_checks.hpp"
#include "config/spellings.hpp"

namespace relplasma {
namespace {

std::string about_key(Config& config, const std::string& name, const std::string& cause) {
  const Entry* entry = config.find("mesh." + name);
  return entry != nullptr ? entry->message(cause)
                          : fmt::format("{}: mesh.{}: {}", config.name, name, cause);
}

bool is_angle(const Geometry& geometry, const Mesh& box, int axis) {
  if (geometry.coordinates()[axis].extent == 2 * pi) return true;
  return std::ranges::all_of(sample_points(box), [&](const Vec3& point) {
    const auto moves = [&](double turn) {
      Vec3 turned = point;
      turned[axis] += turn;
      const Vec3 shift = geometry.draw(turned) - geometry.draw(point);
      return std::sqrt(dot(shift, shift));
    };
    return moves(2 * pi) < 1e-9 * moves(pi);
  });
}

std::string as_formula(double place) {
  const double turns = std::round(place / pi);
  if (std::abs(place - turns * pi) > 1e-13 * (1 + std::abs(place)))
    return fmt::format("{:.15g}", place);
  return turns == 0 ? "0" : turns == 1 ? "pi" : turns == -1 ? "-pi" : fmt::format("{}*pi", turns);
}

// The first place, on the way from `from` to `to`, where a positive scale factor passes through 0.
std::optional<double> find_axis(const Geometry& geometry, const Mesh& box, int axis, double from,
                                double to) {
  constexpr int steps = 512;
  const std::vector<Vec3> points = sample_points(box);
  for (int scale = 0; scale < 3; ++scale) {
    const auto at = [&](Vec3 point, double place) {
      point[axis] = place;
      return geometry.metric(point).scale[scale];
    };
    for (int n = 0; n < steps; ++n) {
      double inside = std::lerp(from, to, 1.0 * n / steps);
      double beyond = std::lerp(from, to, (n + 1.0) / steps);
      const double before = at(points[0], inside);
      if (!(before > 0 && at(points[0], beyond) < 0)) continue;
      for (int halvings = 0; halvings < 80; ++halvings) {
        const double middle = (inside + beyond) / 2;
        (at(points[0], middle) > 0 ? inside : beyond) = middle;
      }
      const auto vanishes = [&](const Vec3& point) {
        return std::abs(at(point, beyond)) < 1e-6 * before;
      };
      if (std::ranges::all_of(points, vanishes)) return beyond;
    }
  }
  return std::nullopt;
}

}  // namespace

void check_angles(Config& config, const Geometry& geometry, const Mesh& box) {
  constexpr double rounding = 1e-3;  // as in 6.28
  for (int axis = 0; axis < box.dimension; ++axis) {
    if (!is_angle(geometry, box, axis)) continue;
    const std::string range = fmt::format("{} goes from {} to {}", coordinate_name(config, axis),
                                          box.lower[axis], box.upper[axis]);
    const auto about = [&](const char* cause) { return about_key(config, "upper", range + cause); };
    const double excess = box.length(axis) / (2 * pi) - 1;
    if (excess > rounding) {
      throw InputError(
          about(", which is more than a whole turn; angles are in radians, so write pi for 180 "
                "degrees and 2*pi for 360"));
    }
    if (std::abs(excess) <= rounding && std::abs(excess) > 1e-9) {
      config.warnings.push_back(about(", which is not quite a whole turn; write it with pi: 2*pi"));
    } else if (std::max(-box.lower[axis], box.upper[axis]) > 3 * pi) {
      config.warnings.push_back(about("; angles are in radians, so write pi/2 for 90 degrees"));
    }
  }
}

void check_clear_of_axis(Config& config, const Geometry& geometry, const Mesh& box, int axis,
                         int side, double ghost) {
  const double end = (side == 0 ? box.lower : box.upper)[axis];
  const double outward = side == 0 ? -1 : 1;
  if (touches_axis(geometry, box, axis, side)) ghost = end - outward * 1e-9 * box.length(axis);
  const auto place = find_axis(geometry, box, axis, end - outward * box.length(axis), ghost);
  if (!place) return;

  const std::string name = coordinate_name(config, axis);
  const std::string there = as_formula(*place);
  const double gap = outward * (*place - end);
  std::string cause =
      gap > 0 ? fmt::format("{} ends at {}, so near the axis at {} that a ghost cell crosses it",
                            name, end, there)
              : fmt::format("the mesh crosses an axis: {} ends at {}, beyond the one at {}", name,
                            end, there);
  const std::string away = fmt::format(
      "keep three cells away from it, which more cells or mesh.map_{} can make narrower", name);
  Mesh snapped = box;
  (side == 0 ? snapped.lower : snapped.upper)[axis] = *place;
  try {
    ends_on_axis(geometry, snapped, axis, side);
    cause += fmt::format("; write {} to end on the axis, or else {}", there, away);
  } catch (const InputError& error) {
    cause += fmt::format("; {}. Nor can the mesh end {}", away, error.what());
  }
  if (gap < -0.1 && is_angle(geometry, box, axis)) cause += ". Angles are in radians";
  throw InputError(about_key(config, side == 0 ? "lower" : "upper", cause));
}

void check_volume(Config& config, const Settings& settings) {
  constexpr int enough_cells = 16;
  constexpr double tolerance = 0.05;
  const Mesh& mesh = settings.mesh;
  const CurvedGrid& grid = *settings.grid;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    if (mesh.cells[axis] >= enough_cells) continue;
    if (mesh.cells[axis] == 1 && grid.on_axis(axis, 0) && grid.on_axis(axis, 1)) {
      config.warnings.push_back(
          about_key(config, "cells",
                    fmt::format("one cell from axis to axis is too few for a field; if nothing "
                                "depends on {}, take a 1-D mesh, and otherwise more cells",
                                coordinate_name(config, axis))));
    }
    Index cell{mesh.cells[0] / 2, mesh.cells[1] / 2, mesh.cells[2] / 2};
    double counted = 0, exact = 0;
    for (cell[axis] = 0; cell[axis] < mesh.cells[axis]; ++cell[axis]) {
      const double middle = grid.midpoint_volume(axis, cell);
      counted += middle * grid.weight(axis, cell[axis]);
      exact += grid.exact_volume(axis, cell);
    }
    const double error = counted / exact - 1;
    if (!(std::abs(error) > tolerance)) continue;
    config.warnings.push_back(about_key(
        config, "cells",
        fmt::format("with only {} along {}, the mesh's volume, and so its mass and energy, are "
                    "{:.0f}% too {}; take more cells",
                    mesh.cells[axis], coordinate_name(config, axis), 100 * std::abs(error),
                    error > 0 ? "large" : "small")));
  }
}

}  // namespace relplasma
