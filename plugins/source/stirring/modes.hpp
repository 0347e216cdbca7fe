// The waves of a random solenoidal acceleration, and their amplitudes as functions of time.
#pragma once

#include <complex>
#include <vector>

#include "relplasma/random.hpp"
#include "relplasma/tile.hpp"

namespace stirring {

using namespace relplasma;

using Amplitude = std::array<std::complex<double>, 3>;

struct Mode {
  Index waves;                      ///< in the box along each axis; not below 0 along x
  std::vector<Vec3> polarisations;  ///< unit vectors across the wave vector
};

inline Vec3 unit(const Vec3& v) { return (1 / std::sqrt(dot(v, v))) * v; }

/// One of each pair of opposite wave vectors in the band. `most` bounds the waves along each axis,
/// and `length` is the wavelength of wave number 1.
inline std::vector<Mode> modes_in_band(const Mesh& mesh, const Index& most, double length,
                                       double lowest, double highest, bool in_plane) {
  std::vector<Mode> modes;
  for_each_index(
      {0, -most[1], -most[2]}, {most[0] + 1, most[1] + 1, most[2] + 1}, [&](const Index& waves) {
        if (waves <= Index{0, 0, 0}) return;
        Vec3 k;
        for (int a = 0; a < 3; ++a) k[a] = waves[a] * length / mesh.length(a);
        const double size = std::sqrt(dot(k, k));
        if (size < lowest * (1 - 1e-12) || size > highest * (1 + 1e-12)) return;
        const Vec3 first = k.x == 0 && k.y == 0 ? Vec3{1, 0, 0} : unit(cross({0, 0, 1}, k));
        modes.push_back({waves, {first}});
        if (!in_plane) modes.back().polarisations.push_back(unit(cross(k, first)));
      });
  return modes;
}

/// A smooth Gaussian process of variance 1: independent numbers at even times, each spread by a
/// bell. Its correlation over a time t is exp(-pi t^2 / 4), whose integral from 0 on is 1.
class Process {
 public:
  /// `time` is in correlation times.
  explicit Process(double time) {
    const double place = time / (spacing * std::sqrt(2 / pi));
    first_ = static_cast<std::int64_t>(std::floor(place)) - reach + 1;
    double sum = 0;
    for (int n = 0; n < 2 * reach; ++n) {
      const double distance = spacing * (place - static_cast<double>(first_ + n));
      weights_[n] = std::exp(-distance * distance);
      sum += weights_[n] * weights_[n];
    }
    for (double& weight : weights_) weight /= std::sqrt(sum);
  }

  [[nodiscard]] double value(const Random& random) const {
    double sum = 0;
    for (int n = 0; n < 2 * reach; ++n) sum += weights_[n] * random.branch(first_ + n).normal();
    return sum;
  }

 private:
  static constexpr double spacing = 0.75;  // in widths of the bell
  static constexpr int reach = 8;          // beyond it, the bell is below rounding
  std::int64_t first_;
  std::array<double, std::size_t{2} * reach> weights_{};
};

/// The field is the real part of the sum of these times exp(i k.x). Its mean square is 1 on
/// average.
inline std::vector<Amplitude> amplitudes(const std::vector<Mode>& modes, int seed, double time) {
  const Process process(time);
  const double scale = 1 / std::sqrt(modes.size() * modes[0].polarisations.size());
  std::vector<Amplitude> result(modes.size());
  for (std::size_t m = 0; m < modes.size(); ++m) {
    const Index& waves = modes[m].waves;
    const Random random = Random(seed).branch(waves[0]).branch(waves[1]).branch(waves[2]);
    std::int64_t stream = 0;
    for (const Vec3& direction : modes[m].polarisations) {
      const std::complex value{process.value(random.branch(stream)),
                               process.value(random.branch(stream + 1))};
      for (int axis = 0; axis < 3; ++axis) result[m][axis] += scale * direction[axis] * value;
      stream += 2;
    }
  }
  return result;
}

}  // namespace stirring
