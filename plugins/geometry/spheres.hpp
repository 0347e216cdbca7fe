// What the geometries in r, theta and phi share.
#pragma once

#include "relplasma/geometry.hpp"

class Spheres : public relplasma::Geometry {
 public:
  // A 1-D mesh lies on the equator, and sin(theta) integrates to 2.
  [[nodiscard]] std::array<relplasma::Coordinate, 3> coordinates() const override {
    return {{{"r"}, {"theta", relplasma::pi / 2, 2}, {"phi", 0, 2 * relplasma::pi}}};
  }
  [[nodiscard]] relplasma::Vec3 draw(const relplasma::Vec3& at) const override {
    const double across = at.x * std::sin(at.y);
    return {across * std::cos(at.z), across * std::sin(at.z), at.x * std::cos(at.y)};
  }
  [[nodiscard]] std::array<int, 2> picture_plane() const override { return {0, 2}; }
};
