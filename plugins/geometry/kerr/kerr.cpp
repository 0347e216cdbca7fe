// A spinning black hole in Boyer and Lindquist's coordinates.
#include "../spheres.hpp"

namespace {

using namespace relplasma;

class Kerr : public Spheres {
 public:
  explicit Kerr(Parameters& parameters)
      : mass_(parameters.real("mass", 1, "the hole's mass M, as a length", Range::above(0))),
        a_(mass_ * parameters.real("spin", 0, "a/M", Range::open(-1, 1))),
        gap_(std::sqrt((mass_ - a_) * (mass_ + a_))) {}

  [[nodiscard]] Metric metric(const Vec3& at) const override {
    const double r = at.x;
    const double sine = std::sin(at.y);
    const double sigma = r * r + std::pow(a_ * std::cos(at.y), 2);
    const double delta = (r - (mass_ + gap_)) * (r - (mass_ - gap_));
    const double area = std::pow(r * r + a_ * a_, 2) - delta * std::pow(a_ * sine, 2);
    return {{std::sqrt(sigma / delta), std::sqrt(sigma), std::sqrt(area / sigma) * sine},
            std::sqrt(sigma * delta / area),
            2 * mass_ * a_ * r / area};
  }
  [[nodiscard]] std::optional<double> horizon() const override { return mass_ + gap_; }

 private:
  double mass_, a_;
  double gap_;  // half the distance between the two horizons
};

}  // namespace

RELPLASMA_PLUGIN(Kerr, "kerr", "A spinning black hole, in Boyer and Lindquist's r, theta and phi");
