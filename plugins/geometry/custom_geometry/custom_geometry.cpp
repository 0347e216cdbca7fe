// A metric from formulas in the config.
#include "relplasma/geometry.hpp"

namespace {

using namespace relplasma;

class Custom : public Geometry {
 public:
  explicit Custom(Parameters& parameters)
      : scale_{parameters.formula("hx", "1", "the length of a unit step in x"),
               parameters.formula("hy", "1", "the length of a unit step in y"),
               parameters.formula("hz", "1", "the length of a unit step in z; 0 on an axis")},
        lapse_(parameters.formula("lapse", "1", "the local frame's time over t")),
        drag_(parameters.formula("drag", "0", "the local frame's dz/dt")) {}

  [[nodiscard]] Metric metric(const Vec3& at) const override {
    return {{scale_[0](at), scale_[1](at), scale_[2](at)}, lapse_(at), drag_(at)};
  }

 private:
  std::array<Formula, 3> scale_;
  Formula lapse_, drag_;
};

}  // namespace

RELPLASMA_PLUGIN(Custom, "custom",
                 "Any stationary metric that is diagonal in space, from formulas");
