// Flat space in spherical coordinates.
#include "../spheres.hpp"

namespace {

using namespace relplasma;

class Spherical : public Spheres {
 public:
  [[nodiscard]] Metric metric(const Vec3& at) const override {
    return {{1, at.x, at.x * std::sin(at.y)}};
  }
  [[nodiscard]] std::string axis_advice(int dimension) const override {
    return dimension == 3 ? "A Cartesian mesh can include the axis and the centre"
                          : "A 2-D mesh can include the centre with geometry.name = cylindrical";
  }
};

}  // namespace

RELPLASMA_PLUGIN(Spherical, "spherical", "Flat space in r, theta and phi");
