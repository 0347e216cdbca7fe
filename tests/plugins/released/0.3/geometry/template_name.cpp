// The inside of a torus: a 2-D mesh is its cross-section, in polar coordinates.
#include <cmath>

#include "relplasma/geometry.hpp"

namespace {

using namespace relplasma;

class TemplatePlugin : public Geometry {
 public:
  // Each call declares a key of [geometry] and returns its value.
  explicit TemplatePlugin(Parameters& parameters)
      : major_(parameters.real("major_radius", 3, "from the axis to the centre of the tube",
                               Range::above(0))) {}

  // The length of a unit step in each coordinate. Gravity would also set `lapse` and `drag`.
  [[nodiscard]] Metric metric(const Vec3& at) const override {
    return {.scale = {1, at.x, from_axis(at)}};
  }

  // Each has a name, and for a mesh that lacks it a place and the extent that integrals take.
  [[nodiscard]] std::array<Coordinate, 3> coordinates() const override {
    return {{{"r"}, {"theta", 0, 2 * pi}, {"phi", 0, 2 * pi}}};
  }

  // Where ParaView and relplasma plot show a point, and the plane that shows a 2-D mesh.
  [[nodiscard]] Vec3 draw(const Vec3& at) const override {
    return {from_axis(at) * std::cos(at.z), from_axis(at) * std::sin(at.z), -at.x * std::sin(at.y)};
  }
  [[nodiscard]] std::array<int, 2> picture_plane() const override { return {0, 2}; }

 private:
  [[nodiscard]] double from_axis(const Vec3& at) const { return major_ + at.x * std::cos(at.y); }

  double major_;
};

}  // namespace

RELPLASMA_PLUGIN(TemplatePlugin, "template_name", "The inside of a torus, in r, theta and phi");
