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
  [[nodiscard]] std::string axis_advice(int dimension) const override {
    if (dimension > 1) {
      return "To include r = 0, take a Cartesian mesh; or, if nothing depends on phi, a 2-D one in "
             "height and r";
    }
    return "The first is the height, so N cells from r = 0 to R are mesh.cells = 1 N, mesh.lower = "
           "0 0 and mesh.upper = 1 R, with boundary.r_upper as the only boundary";
  }
};

}  // namespace

RELPLASMA_PLUGIN(Cylindrical, "cylindrical",
                 "Along the axis, the radius and the angle: height, r, phi");
