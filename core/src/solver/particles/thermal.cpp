#include "solver/particles/thermal.hpp"

#include <array>
#include <numbers>

namespace relplasma {
namespace {

// The kinetic energy k has the density (1 + k) sqrt(k (2 + k)) exp(-k / T). With sqrt(2) + sqrt(k)
// in place of sqrt(2 + k) that is a sum of four gamma distributions, of which at least 70% is kept
// (Canfield, Howard and Liang 1987, ApJ 323, 565).
double thermal_energy(double temperature, const Random& random) {
  const double root = std::sqrt(temperature), scale = std::sqrt(pi / 2);
  const std::array weights{scale, root, 1.5 * scale * temperature, 2 * root * temperature};
  for (int trial = 0;; ++trial) {
    const Random own = random.branch(trial);
    double pick = own.branch(0).uniform() * (weights[0] + weights[1] + weights[2] + weights[3]);
    int halves = 3;  // twice the shape of the distribution
    while (halves < 6 && (pick -= weights[halves - 3]) > 0) ++halves;
    double energy = halves % 2 == 1 ? std::pow(own.branch(1).normal(), 2) / 2 : 0;
    for (int n = 0; n < halves / 2; ++n) energy -= std::log(own.branch(2 + n).uniform());
    energy *= temperature;
    if (own.branch(5).uniform() * (std::numbers::sqrt2 + std::sqrt(energy)) < std::sqrt(2 + energy))
      return energy;
  }
}

}  // namespace

Vec3 thermal_velocity(double temperature, const Vec3& flow, const Random& random) {
  if (temperature == 0) return flow;
  const double energy = thermal_energy(temperature, random.branch(0));
  const double cosine = 2 * random.branch(1).uniform() - 1, sine = std::sqrt(1 - cosine * cosine);
  const double angle = 2 * pi * random.branch(2).uniform();
  Vec3 u = std::sqrt(energy * (2 + energy)) *
           Vec3{sine * std::cos(angle), sine * std::sin(angle), cosine};
  // The mesh counts more of those that move with the flow, by the factor 1 + v . V.
  const double lorentz = std::sqrt(1 + dot(flow, flow));
  if (-dot(u, flow) > random.branch(3).uniform() * lorentz * (1 + energy)) u = -u;
  return u + (dot(u, flow) / (1 + lorentz) + 1 + energy) * flow;
}

}  // namespace relplasma
