// The axis comes first, so that a 2-D mesh is the meridional plane.
#include "relplasma/geometry.hpp"

namespace {

using namespace relplasma;

class Cylindrical : public Geometry {
 public:
  [[nodiscard]] Metric metric(const Vec3& at) const override { return {{1, 1, at.y}}; }
  [[nodiscard]] std::array<Coordinate, 3> coordinates() const override {
    return {{{"height"}, {"r"}, {"phi", 0, 2 * pi}}};
  }
  [[nodiscard]] Vec3 draw(const Vec3& at) const override {
    return {at.x, at.y * std::cos(at.z), at.y * std::sin(at.z)};
  }
};

}  // namespace

RELPLASMA_PLUGIN(Cylindrical, "cylindrical",
                 "Along the axis, the radius and the angle: height, r, phi");
