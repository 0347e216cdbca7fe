#include "grid/curved_grid.hpp"

#include <algorithm>
#include <cmath>

namespace relplasma {
namespace {

constexpr int margin = 8;
constexpr int longest_table = 1 << 20;
constexpr FaceStencil fourth_order{.mean = {7.0 / 12, -1.0 / 12}};

}  // namespace

CurvedGrid::CurvedGrid(const Mesh& box, const Folds& folds, const Geometry* geometry,
                       std::array<MeshMap, 3> maps)
    : box_(box), folds_(folds), geometry_(geometry), maps_(std::move(maps)) {
  for (int axis = 0; axis < 3; ++axis) {
    if (axis >= box.dimension && geometry != nullptr)
      extents_[axis] = geometry->coordinates()[axis].extent;
    if (on_axis(axis, 0) || on_axis(axis, 1)) across_ = axis;
    if (!stretched(axis) || box.cells[axis] > longest_table) continue;
    for (int n = -2 * margin; n <= 2 * (box.cells[axis] + margin); ++n)
      places_[axis].push_back(place(axis, n / 2.0));
  }
  // The end correction presumes further cells: alone, it would give a sphere 44% too much volume.
  if (across_ >= 0 && box.dimension > 1 && box.cells[across_] == 1) {
    const Index middle{box.cells[0] / 2, box.cells[1] / 2, 0};
    const double share = exact_volume(across_, middle) / midpoint_volume(across_, middle);
    if (share > 0 && std::isfinite(share)) beside_axis_ = share;
  }
}

bool CurvedGrid::plain() const {
  return geometry_ == nullptr && !stretched(0) && !stretched(1) && !stretched(2);
}

double CurvedGrid::spacing(int axis) const {
  if (geometry_ == nullptr && !stretched(axis)) return box_.spacing(axis);
  throw InputError(
      std::string("a plugin asks for the mesh's one spacing or volume, but ") +
      (geometry_ != nullptr ? std::string("the geometry is curved")
                            : std::string("mesh.map_") + "xyz"[axis] + " stretches it") +
      "; it needs a uniform Cartesian mesh, or must use mesh.step() and mesh.volume()");
}

double CurvedGrid::place(int axis, double offset) const {
  const double count = box_.cells[axis];
  const auto [lower, upper] = folds_[axis];
  if (lower == Fold::wrap) {
    const double turns = std::floor(offset / count);
    return turns * box_.length(axis) + maps_[axis](offset / count - turns);
  }
  if (folds_back(lower) && offset < 0) return 2 * box_.lower[axis] - place(axis, -offset);
  if (folds_back(upper) && offset > count)
    return 2 * box_.upper[axis] - place(axis, 2 * count - offset);
  return maps_[axis](offset / count);
}

double CurvedGrid::coordinate(int axis, double offset) const {
  if (!stretched(axis)) return box_.coordinate(axis, offset);
  const double entry = 2 * (offset + margin);
  const bool listed = entry >= 0 && entry < static_cast<double>(places_[axis].size()) &&
                      entry == static_cast<int>(entry);
  return listed ? places_[axis][static_cast<std::size_t>(entry)] : place(axis, offset);
}

double CurvedGrid::offset(int axis, double position) const {
  if (!stretched(axis)) return box_.offset(axis, position);
  // The map is known to rise only so far; beyond, cells count as those at the end.
  constexpr int reach = 4;
  std::int64_t low = -2 * reach, high = 2 * (std::int64_t{box_.cells[axis]} + reach);
  const auto at = [&](std::int64_t half) {
    return coordinate(axis, static_cast<double>(half) / 2);
  };
  while (high - low > 1) {
    const std::int64_t middle = (low + high) / 2;
    (at(middle) <= position ? low : high) = middle;
  }
  const double start = static_cast<double>(low) / 2;
  if (position <= at(low) || position >= at(high))
    return start + 0.5 * (position - at(low)) / (at(high) - at(low));
  return invert([&](double trial) { return place(axis, trial); }, position, start, start + 0.5);
}

CurvedGrid::Image CurvedGrid::image(Index cell, bool wrap) const {
  Image result{cell};
  for (int axis = 0; axis < box_.dimension; ++axis) {
    const int count = box_.cells[axis];
    int& place = result.cell[axis];
    const auto [lower, upper] = folds_[axis];
    if (lower == Fold::wrap && wrap) place = (place % count + count) % count;
    while ((place < 0 && folds_back(lower)) || (place >= count && folds_back(upper))) {
      if ((place < 0 ? lower : upper) == Fold::turn) {
        result.turned = !result.turned;
        result.signs.z = -result.signs.z;
      }
      result.signs[axis] = -result.signs[axis];
      place = place < 0 ? -1 - place : 2 * count - 1 - place;
    }
  }
  return result;
}

double CurvedGrid::step(int axis, int cell) const {
  if (!stretched(axis)) return box_.spacing(axis);
  const double middle = image(neighbour({}, axis, cell)).cell[axis] + 0.5;
  const auto across = [&](int cells) {
    return coordinate(axis, middle + cells) - coordinate(axis, middle - cells);
  };
  return (8 * across(1) - across(2)) / 12;
}

Vec3 CurvedGrid::center(const Index& cell) const {
  return {coordinate(0, cell[0] + 0.5), coordinate(1, cell[1] + 0.5), coordinate(2, cell[2] + 0.5)};
}

Metric CurvedGrid::metric(const Index& cell) const {
  if (geometry_ == nullptr) return {};
  const Image own = image(cell);
  Metric result = geometry_->metric(center(own.cell));
  // The centre of a sphere in 1-D has no sign.
  if (own.turned && box_.dimension > 1) result.scale.z = -result.scale.z;
  return result;
}

Vec3 CurvedGrid::widths(const Index& cell, const Metric& metric) const {
  return {metric.scale.x * step(0, cell[0]), metric.scale.y * step(1, cell[1]),
          metric.scale.z * step(2, cell[2])};
}

double CurvedGrid::weight(int axis, int cell) const {
  if (axis != across_ || box_.dimension == 1) return extents_[axis];
  const bool beside =
      (cell == 0 && on_axis(axis, 0)) || (cell == box_.cells[axis] - 1 && on_axis(axis, 1));
  return beside ? beside_axis_ : 1;
}

double CurvedGrid::midpoint_volume(int axis, const Index& cell) const {
  const Vec3 h = metric(cell).scale;
  return h.x * h.y * h.z * step(axis, cell[axis]);
}

// By Gauss's rule of two points, on each of many slices.
double CurvedGrid::exact_volume(int axis, const Index& cell) const {
  constexpr int slices = 64;
  const double lower = coordinate(axis, cell[axis]);
  const double width = (coordinate(axis, cell[axis] + 1) - lower) / slices;
  Vec3 point = center(cell);
  double sum = 0;
  for (int n = 0; n < slices; ++n) {
    for (const double sign : {-1, 1}) {
      point[axis] = lower + width * (n + 0.5 + sign / std::sqrt(12.0));
      const Vec3 h = (geometry_ != nullptr ? geometry_->metric(point) : Metric{}).scale;
      sum += h.x * h.y * h.z;
    }
  }
  return sum * width / 2;
}

double CurvedGrid::volume(const Index& cell) const {
  const Vec3 h = widths(cell, metric(cell));
  return h.x * h.y * h.z * weight(0, cell[0]) * weight(1, cell[1]) * weight(2, cell[2]);
}

Vec3 CurvedGrid::curl(const Index& cell, const VectorField& field) const {
  return curl(cell, field, fourth_order);
}

Vec3 CurvedGrid::curl(const Index& cell, const VectorField& field, const FaceStencil& by) const {
  Vec3 flux;
  for (int axis = 0; axis < box_.dimension; ++axis) {
    for (const int steps : {-1, 1, -2, 2}) {
      const Index other = neighbour(cell, axis, steps);
      // A potential need not be periodic, though its curl is.
      const Image own = image(other, false);
      const Vec3 a = own.polar(field(center(own.cell)));
      const Vec3 h = widths(other, metric(other));
      Vec3 gradient;
      gradient[axis] = (steps > 0 ? 1 : -1) * by.slope(std::abs(steps) - 1);
      Vec3 line{h.x * a.x, h.y * a.y, h.z * a.z};
      line[axis] = 0;
      flux = flux + cross(gradient, line);
    }
  }
  const Vec3 h = widths(cell, metric(cell));
  return {flux.x / (h.y * h.z), flux.y / (h.z * h.x), flux.z / (h.x * h.y)};
}

}  // namespace relplasma
