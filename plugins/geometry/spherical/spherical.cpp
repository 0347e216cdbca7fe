// Flat space in spherical coordinates.
#include "../spheres.hpp"

namespace {

using namespace relplasma;

class Spherical : public Spheres {
 public:
  [[nodiscard]] Metric metric(const Vec3& at) const override {
    return {{1, at.x, at.x * std::sin(at.y)}};
  }
};

}  // namespace

RELPLASMA_PLUGIN(Spherical, "spherical", "Flat space in r, theta and phi");
