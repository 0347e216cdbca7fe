// Outside a slowly spinning star. Its a/M may exceed 1, which Kerr's metric can't have.
#include "../spheres.hpp"

namespace {

using namespace relplasma;

class LenseThirring : public Spheres {
 public:
  explicit LenseThirring(Parameters& parameters)
      : mass_(parameters.real("mass", 0, "the star's mass M, as a length", Range::at_least(0))),
        angular_momentum_(parameters.real("angular_momentum", 0,
                                          "J, as an area; the frame turns at 2 J / r^3")) {}

  [[nodiscard]] Metric metric(const Vec3& at) const override {
    const double r = at.x;
    const double lapse = std::sqrt(1 - 2 * mass_ / r);
    return {{1 / lapse, r, r * std::sin(at.y)}, lapse, 2 * angular_momentum_ / (r * r * r)};
  }
  [[nodiscard]] std::optional<double> horizon() const override {
    return mass_ > 0 ? std::optional(2 * mass_) : std::nullopt;
  }

 private:
  double mass_, angular_momentum_;
};

}  // namespace

RELPLASMA_PLUGIN(LenseThirring, "lense_thirring",
                 "Schwarzschild's spacetime with a slowly spinning star's frame dragging");
