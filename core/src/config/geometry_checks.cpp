#include "config/geometry_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "config/spellings.hpp"

namespace relplasma {
namespace {

Metric metric_at(const Geometry& geometry, Vec3 point, int axis, double place) {
  point[axis] = place;
  return geometry.metric(point);
}

bool alike(const Metric& a, const Metric& b, double tolerance) {
  const auto near = [&](double one, double other, double floor) {
    return std::abs(one - other) <= tolerance * std::max({std::abs(one), std::abs(other), floor});
  };
  return near(a.scale.x, b.scale.x, 0) && near(a.scale.y, b.scale.y, 0) &&
         near(a.scale.z, b.scale.z, 0) && near(a.lapse, b.lapse, 0) &&
         near(a.drag, b.drag, std::abs(a.lapse / a.scale.z));
}

bool vanishes_on_side(const Geometry& geometry, const Mesh& box, int axis, int side, int scale) {
  return std::ranges::all_of(sample_points(box), [&](const Vec3& point) {
    const Metric end = metric_at(geometry, point, axis, (side == 0 ? box.lower : box.upper)[axis]);
    return std::abs(end.scale[scale]) < 1e-12 * std::abs(geometry.metric(point).scale[scale]);
  });
}

std::string with_advice(const std::string& cause, const Geometry& geometry, const Mesh& box) {
  const std::string advice = geometry.axis_advice(box.dimension);
  return advice.empty() ? cause : cause + ". " + advice;
}

}  // namespace

std::vector<Vec3> sample_points(const Mesh& box) {
  std::vector<Vec3> points;
  for (const Vec3& share :
       {Vec3{0.137, 0.591, 0.273}, {0.419, 0.163, 0.787}, {0.853, 0.709, 0.443}}) {
    Vec3& point = points.emplace_back();
    for (int axis = 0; axis < 3; ++axis)
      point[axis] = box.lower[axis] + (axis < box.dimension ? share[axis] : 0.5) * box.length(axis);
  }
  return points;
}

void check_box(const Config& config, const Geometry& geometry, const Mesh& box) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError(config.name + ": " + cause);
  };
  if (const auto horizon = geometry.horizon(); horizon && !(box.lower.x > *horizon)) {
    refuse(fmt::format("the mesh reaches the horizon: it starts at x = {}, and must start above {}",
                       box.lower.x, *horizon));
  }
  for (const Vec3& point : sample_points(box)) {
    for (int axis = box.dimension; axis < 3; ++axis) {
      const Metric here = geometry.metric(point);
      if (!std::isfinite(here.scale.x * here.scale.y * here.scale.z * here.lapse * here.drag))
        continue;
      constexpr double step = 1e-3;
      if (alike(metric_at(geometry, point, axis, point[axis] - step),
                metric_at(geometry, point, axis, point[axis] + step), 1e-10)) {
        continue;
      }
      refuse(with_advice(fmt::format("the geometry changes along {}, which this {}-D mesh lacks; "
                                     "give mesh.cells more numbers",
                                     axis_label(config, axis), box.dimension),
                         geometry, box));
    }
  }
}

bool touches_axis(const Geometry& geometry, const Mesh& box, int axis, int side) {
  return std::ranges::any_of(std::array{0, 1, 2}, [&](int scale) {
    return vanishes_on_side(geometry, box, axis, side, scale);
  });
}

bool ends_on_axis(const Geometry& geometry, const Mesh& box, int axis, int side) {
  const auto vanishes = [&](int scale) {
    return vanishes_on_side(geometry, box, axis, side, scale);
  };
  const auto refuse = [&](const char* cause) {
    throw InputError(with_advice(cause, geometry, box));
  };
  const bool around = vanishes(2);
  const bool across = vanishes(0) || vanishes(1);
  if (!around && !across) return false;
  if (box.dimension == 3) refuse("on an axis; a 3-D mesh must keep away from it");
  if (!around)
    refuse(
        "on an axis around which the third coordinate does not run; a mesh must keep away from it");
  if (across && box.dimension == 2)
    refuse("in the centre, which only a 1-D mesh may; others must keep away from it");
  if (!across && box.dimension == 1)
    throw InputError("on an axis, which needs a 2-D mesh; it may be one cell long");
  return true;
}

bool repeats(const Geometry& geometry, const Mesh& box, int axis) {
  return std::ranges::all_of(sample_points(box), [&](const Vec3& point) {
    const auto same_at = [&](double place) {
      return alike(metric_at(geometry, point, axis, place),
                   metric_at(geometry, point, axis, place + box.length(axis)), 1e-9);
    };
    return same_at(box.lower[axis]) && same_at(box.lower[axis] - 0.01 * box.length(axis));
  });
}

void check_spin(Config& config, const Settings& settings) {
  const Mesh& mesh = settings.mesh;
  const CurvedGrid& grid = *settings.grid;
  const Entry* entry = config.find("boundary.spin");
  const auto refuse = [&](const std::string& cause) {
    if (entry != nullptr) entry->fail(cause);
    throw InputError(config.name + ": boundary.spin: " + cause);
  };
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    for (const int side : {0, 1}) {
      if (settings.boundaries[axis][side] != Boundary::star) continue;
      if (axis == (grid.geometry() != nullptr ? grid.geometry()->azimuth() : 2))
        refuse(fmt::format("a star spins along {}, so its surface can't lie across it",
                           axis_label(config, axis)));
      Index count{std::min(mesh.cells[0], 33), std::min(mesh.cells[1], 33),
                  std::min(mesh.cells[2], 33)};
      count[axis] = FaceStencil::reach;
      for_each_index({0, 0, 0}, count, [&](Index cell) {
        const int layer = cell[axis];
        for (int a = 0; a < 3; ++a)
          cell[a] = static_cast<int>(cell[a] * (mesh.cells[a] - 1LL) / std::max(1, count[a] - 1));
        cell[axis] = side == 0 ? -1 - layer : mesh.cells[axis] + layer;
        Vec3 surface = mesh.center(cell);
        surface[axis] = (side == 0 ? mesh.lower : mesh.upper)[axis];
        const Metric ghost = mesh.metric(cell);
        if (!(ghost.lapse > 0)) return;  // the solver says why
        for (int n = 0; n <= 16; ++n) {
          const double time =
              settings.time.start + n * (settings.time.end - settings.time.start) / 16;
          for (const Metric& metric :
               {ghost, grid.geometry() != nullptr ? grid.geometry()->metric(surface) : ghost}) {
            const Vec3 v = corotation(grid, metric, settings.spin(surface, {time}));
            if (dot(v, v) < 1) continue;
            refuse(
                fmt::format("the star spins faster than light: at t = {:.6g} its speed is {:.3g}",
                            time, std::sqrt(dot(v, v))));
          }
        }
      });
    }
  }
}

}  // namespace relplasma
