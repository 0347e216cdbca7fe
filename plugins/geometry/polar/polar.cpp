// Cylindrical coordinates in which a 2-D mesh is the plane across the axis.
#include "relplasma/geometry.hpp"

namespace {

using namespace relplasma;

class Polar : public Geometry {
 public:
  [[nodiscard]] Metric metric(const Vec3& at) const override { return {{1, at.x, 1}}; }
  [[nodiscard]] std::array<Coordinate, 3> coordinates() const override {
    return {{{"r"}, {"phi", 0, 2 * pi}, {"z"}}};
  }
  [[nodiscard]] int azimuth() const override { return 1; }
  [[nodiscard]] Vec3 draw(const Vec3& at) const override {
    return {at.x * std::cos(at.y), at.x * std::sin(at.y), at.z};
  }
};

}  // namespace

RELPLASMA_PLUGIN(Polar, "polar",
                 "The radius, the angle and along the axis: r, phi, z; the mesh must avoid r = 0");
