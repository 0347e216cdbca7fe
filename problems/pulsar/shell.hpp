// Fluxes through a sphere about the origin of a Cartesian mesh.
#pragma once

#include <algorithm>
#include <cmath>

#include "relplasma/tile.hpp"

namespace pulsar {

using namespace relplasma;

/// The mean over the spheres within a cell's width of a radius. A flux is the integral of a vector
/// times the gradient of a smooth step, and so needs no interpolation.
class Shell {
 public:
  Shell(const Mesh& mesh, double radius) : radius_(radius) {
    for (int axis = 0; axis < 3; ++axis) {
      for (const double place : {-radius, radius}) {
        const double cell = std::clamp(mesh.offset(axis, place), 0.0, mesh.cells[axis] - 1.0);
        depth_ = std::max(depth_, mesh.step(axis, static_cast<int>(cell)));
      }
    }
  }

  /// Whether it lies between a star of radius 1 and the sides of the box.
  [[nodiscard]] bool fits(const Mesh& mesh) const {
    const double outer = radius_ + depth_;
    return radius_ - depth_ >= 1 &&
           std::max({mesh.lower.x, mesh.lower.y, mesh.lower.z}) <= -outer &&
           std::min({mesh.upper.x, mesh.upper.y, mesh.upper.z}) >= outer;
  }

  /// Calls `visit(cell, area)` for the tile's cells in the shell. `area` points outwards.
  template <class Visit>
  void for_each(const Tile& tile, const Visit& visit) const {
    const Mesh& mesh = tile.mesh;
    for_each_cell(tile, [&](const Index& cell) {
      const Index place = tile.in_mesh(cell);
      const Vec3 centre = mesh.center(place);
      if (std::abs(std::sqrt(dot(centre, centre)) - radius_) > 2 * depth_) return;
      Vec3 gradient;
      for (int axis = 0; axis < 3; ++axis) {
        Vec3 below = centre, above = centre;
        below[axis] = mesh.coordinate(axis, place[axis]);
        above[axis] = mesh.coordinate(axis, place[axis] + 1);
        gradient[axis] = (step(above) - step(below)) / mesh.step(axis, place[axis]);
      }
      visit(cell, mesh.volume(place) * gradient);
    });
  }

 private:
  [[nodiscard]] double step(const Vec3& position) const {
    const double s = std::clamp((std::sqrt(dot(position, position)) - radius_) / depth_, -1.0, 1.0);
    return s * (3 - s * s) / 4;
  }

  double radius_;
  double depth_ = 0;
};

}  // namespace pulsar
