// Flat space, as without a geometry.
#include "relplasma/geometry.hpp"

namespace {

using namespace relplasma;

class Cartesian : public Geometry {
 public:
  [[nodiscard]] Metric metric(const Vec3& /*position*/) const override { return {}; }
  [[nodiscard]] bool is_cartesian() const override { return true; }
};

}  // namespace

RELPLASMA_PLUGIN(Cartesian, "cartesian", "Flat space in x, y and z; the default");
