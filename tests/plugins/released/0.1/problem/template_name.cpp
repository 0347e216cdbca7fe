// A hot spot in a magnetised pair plasma.
#include <cmath>

#include "relplasma/problem.hpp"

namespace {

using namespace relplasma;

class TemplatePlugin : public Problem {
 public:
  // Each call declares a key of [problem] and returns its value.
  explicit TemplatePlugin(Parameters& parameters)
      : excess_(parameters.real("excess", 2, "added pressure at the centre", Range::at_least(0))),
        b0_(parameters.real("b0", 1, "uniform field along x")) {}

  // What a config may leave out.
  [[nodiscard]] Defaults defaults() const override {
    return {{"mesh.cells", "64 64"},
            {"mesh.lower", "-1"},
            {"mesh.upper", "1"},
            {"ion.charge_to_mass", "10"},
            {"electron.charge_to_mass", "-10"},
            {"time.end", "0.5"}};
  }

  [[nodiscard]] State initial_state(const Vec3& position) const override {
    const double pressure = 1 + excess_ * std::exp(-dot(position, position) / 0.04);
    const Fluid fluid{.rho = 1, .u = four_velocity({0, 0, 0}), .p = pressure};
    return {.ion = fluid, .electron = fluid, .b = {b0_, 0, 0}, .e = {0, 0, 0}};
  }

 private:
  double excess_;
  double b0_;
};

}  // namespace

RELPLASMA_PLUGIN(TemplatePlugin, "template_name", "A hot spot in a magnetised pair plasma");
