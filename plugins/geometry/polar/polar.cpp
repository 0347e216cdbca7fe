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
  [[nodiscard]] std::string axis_advice(int dimension) const override {
    if (dimension > 1) {
      return "To include r = 0, take a Cartesian mesh; or, if nothing depends on phi, "
             "geometry.name = cylindrical with a 2-D mesh in height and r";
    }
    return "To have N cells from r = 0 to R, take geometry.name = cylindrical, mesh.cells = 1 N, "
           "mesh.lower = 0 0 and mesh.upper = 1 R, with boundary.r_upper as the only boundary. Its "
           "components are in the order height, r, phi";
  }
};

}  // namespace

RELPLASMA_PLUGIN(Polar, "polar",
                 "The radius, the angle and along the axis: r, phi, z; the mesh must avoid r = 0");
