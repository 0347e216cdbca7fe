#include "solver/particles/census.hpp"

#include <algorithm>
#include <cmath>

namespace relplasma {
namespace {

double greatest_size(const std::vector<double>& values) {
  double greatest = 0;
  for (const double value : values) greatest = std::max(greatest, std::abs(value));
  world::max({&greatest, 1});
  return greatest;
}

// Cuts the values into digits of 21 bits, of which doubles add 2^31 exactly.
double sum_in_any_order(const std::vector<double>& values) {
  constexpr double base = 0x1p21;
  const int exponent = std::ilogb(std::max(greatest_size(values), 1e-250)) + 1;
  const double scale = std::ldexp(1.0, -exponent);
  std::array<double, 4> digits{};
  for (const double value : values) {
    double rest = value * scale;
    for (double& sum : digits) {
      const double digit = static_cast<int>(rest *= base);
      sum += digit;
      rest -= digit;
    }
  }
  world::sum(digits);
  return (((digits[3] / base + digits[2]) / base + digits[1]) / base + digits[0]) / base / scale;
}

}  // namespace

std::vector<std::string> census_columns() {
  return {"particles_count",       "particles_energy",  "particles_work_parallel",
          "particles_lorentz_max", "particles_escaped", "particles_energy_escaped"};
}

std::vector<double> census(const Population& population) {
  const auto& [count, inside, escaped] = population;
  std::vector<double> energies(inside.size()), works(inside.size()), lost(escaped.size());
  for (std::size_t n = 0; n < inside.size(); ++n) {
    energies[n] = inside[n].kinetic_energy();
    works[n] = inside[n].work_parallel;
  }
  std::ranges::transform(escaped, lost.begin(), &Particle::kinetic_energy);
  auto present = static_cast<double>(inside.size());
  world::sum({&present, 1});
  return {present,
          sum_in_any_order(energies),
          sum_in_any_order(works),
          present > 0 ? 1 + greatest_size(energies) : 0,
          static_cast<double>(count) - present,
          sum_in_any_order(lost)};
}

}  // namespace relplasma
