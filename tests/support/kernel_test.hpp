// What the tests of vector kernels share: a run at every width, and seeded random states.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "parallel/field.hpp"
#include "parallel/simd_target.hpp"
#include "relplasma/physics.hpp"

namespace relplasma {

class KernelTest : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override { select_simd_target(GetParam()); }
  void TearDown() override { select_simd_target("auto"); }

  double uniform(double low, double high) {
    return std::uniform_real_distribution(low, high)(engine_);
  }
  double log_uniform(double low, double high) { return low * std::pow(high / low, uniform(0, 1)); }

  Vec3 random_vector(double size) {
    std::normal_distribution<double> normal;
    const Vec3 v{normal(engine_), normal(engine_), normal(engine_)};
    return (size / std::sqrt(dot(v, v))) * v;
  }

  /// Density and temperature lie within a factor of `spread` of 1.
  Fluid random_fluid(double spread, double most_u) {
    const double rho = log_uniform(1 / spread, spread);
    return {rho, random_vector(log_uniform(1e-3, most_u)), rho * log_uniform(1 / spread, spread)};
  }

 private:
  std::mt19937_64 engine_{20240915};
};

#define RELPLASMA_AT_EVERY_WIDTH(Suite)                                     \
  INSTANTIATE_TEST_SUITE_P(Width, Suite, testing::ValuesIn(simd_targets()), \
                           [](const auto& test) { return test.param; })

/// The greatest difference, over the greatest component of `expected`.
template <class Actual, class Expected>
double relative_error(const Actual& actual, const Expected& expected) {
  double error = 0;
  double size = 0;
  for (std::size_t n = 0; n < expected.size(); ++n) {
    const double difference = std::abs(static_cast<double>(actual[n] - expected[n]));
    if (std::isnan(difference)) return difference;
    error = std::max(error, difference);
    size = std::max(size, std::abs(static_cast<double>(expected[n])));
  }
  return error / size;
}

inline FluidVector as_array(const Fluid& f) { return {f.rho, f.u.x, f.u.y, f.u.z, f.p}; }

}  // namespace relplasma
