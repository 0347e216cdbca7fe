#include "output/mesh_record.hpp"

#include <fmt/format.h>

namespace relplasma {
namespace {

constexpr const char* group_name = "/relplasmaMesh";

void write_values(hid_t group, const std::string& name, std::span<const hsize_t> shape,
                  const std::vector<double>& values) {
  hdf5::check(H5Dwrite(hdf5::create_dataset(group, name, shape), H5T_NATIVE_DOUBLE, H5S_ALL,
                       H5S_ALL, H5P_DEFAULT, values.data()));
}

}  // namespace

MeshRecord::MeshRecord(const Settings& settings, const Cuts& cuts)
    : grid_(*settings.grid), mesh_(settings.mesh) {
  for (int axis = 0; axis < 3; ++axis) {
    origin_[axis] = cuts[axis].value_or(0);
    if (cuts[axis]) mesh_.cells[axis] = 1;
  }
}

Vec3 MeshRecord::drawn(const Index& vertex) const {
  Vec3 position = grid_.center({});
  for (int axis = 0; axis < mesh_.dimension; ++axis)
    position[axis] = grid_.coordinate(axis, origin_[axis] + vertex[axis]);
  // XDMF has no structured mesh in 1-D, so that is a strip one cell high.
  if (mesh_.dimension == 1) return {position.x, (2 * vertex[1] - 1) * mesh_.length(0) / 20, 0};
  if (grid_.geometry() == nullptr) return position;
  const Vec3 point = in_picture(position);
  return {point.x, point.y, mesh_.dimension == 2 ? 0 : point.z};
}

// The picture of a 2-D mesh is space turned, never mirrored, so that cross products stay true.
Vec3 MeshRecord::in_picture(const Vec3& position) const {
  const Vec3 point = grid_.geometry()->draw(position);
  if (mesh_.dimension == 3) return point;
  const auto [across, up] = grid_.geometry()->picture_plane();
  return {point[across], point[up], (up == (across + 1) % 3 ? 1 : -1) * point[3 - across - up]};
}

Vec3 MeshRecord::unit_vector(const Index& cell, int axis) const {
  const Index at{origin_[0] + cell[0], origin_[1] + cell[1], origin_[2] + cell[2]};
  const Vec3 centre = grid_.center(at);
  const auto tangent = [&](int along) {
    Vec3 shift{};
    shift[along] = 1e-3 * grid_.step(along, at[along]);
    return in_picture(centre + shift) - in_picture(centre - shift);
  };
  Vec3 direction = tangent(axis);
  // A geometry that is meant for 2-D may draw no third coordinate.
  if (dot(direction, direction) == 0)
    direction = cross(tangent((axis + 1) % 3), tangent((axis + 2) % 3));
  const double length = std::sqrt(dot(direction, direction));
  return length > 0 ? (1 / length) * direction : direction;
}

std::vector<Array> MeshRecord::arrays(const Index& first) const {
  std::vector<Array> arrays;
  if (grid_.geometry() == nullptr) return arrays;
  for (const char* name : {"scale_x", "scale_y", "scale_z", "lapse", "drag"}) {
    arrays.push_back(array_of(
        fmt::format("{}/{}", group_name, name), [this, first, n = arrays.size()](Index at) {
          for (int axis = 0; axis < 3; ++axis) at[axis] += origin_[axis] + first[axis];
          const Metric m = grid_.metric(at);
          return std::array{m.scale.x, m.scale.y, m.scale.z, m.lapse, m.drag}[n];
        }));
  }
  return arrays;
}

void MeshRecord::describe(hid_t file, const std::string& name) const {
  const hdf5::Handle group = hdf5::create_group(file, group_name);
  const Geometry* geometry = grid_.geometry();
  std::string names = "x y z";
  std::array<int, 2> plane{0, 1};
  if (geometry != nullptr) {
    const auto [x, y, z] = geometry->coordinates();
    names = fmt::format("{} {} {}", x.name, y.name, z.name);
    plane = geometry->picture_plane();
    if (const auto horizon = geometry->horizon()) hdf5::set_attribute(group, "horizon", *horizon);
  }
  hdf5::set_attribute(group, "geometry", name);
  hdf5::set_attribute(group, "coordinates", names);
  hdf5::set_attribute(group, "azimuth",
                      static_cast<std::uint32_t>(geometry != nullptr ? geometry->azimuth() : 2));
  hdf5::set_attribute(group, "picturePlane", std::array{1.0 * plane[0], 1.0 * plane[1]});

  for (int axis = 0; axis < 3; ++axis) {
    const auto write = [&](const char* kind, int count, const auto& value) {
      std::vector<double> values(count);
      for (int n = 0; n < count; ++n) values[n] = value(origin_[axis] + n);
      write_values(group, fmt::format("{}_{}", "xyz"[axis], kind),
                   std::array{static_cast<hsize_t>(count)}, values);
    };
    const int count = mesh_.cells[axis];
    write("centres", count, [&](int cell) { return grid_.coordinate(axis, cell + 0.5); });
    write("edges", count + 1, [&](int cell) { return grid_.coordinate(axis, cell); });
    write("steps", count, [&](int cell) { return grid_.step(axis, cell); });
    write("weights", count, [&](int cell) { return grid_.weight(axis, cell); });
  }
  if (geometry == nullptr || mesh_.dimension != 2) return;
  std::vector<double> vertices;
  for (int i = 0; i <= mesh_.cells[0]; ++i) {
    for (int j = 0; j <= mesh_.cells[1]; ++j) {
      const Vec3 point = drawn({i, j, 0});
      vertices.insert(vertices.end(), {point.x, point.y});
    }
  }
  write_values(group, "vertices",
               std::array<hsize_t, 3>{mesh_.cells[0] + 1U, mesh_.cells[1] + 1U, 2}, vertices);
}

}  // namespace relplasma
