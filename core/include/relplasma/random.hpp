// Random numbers without a state: each is a function of a seed and of integers, such as a cell's
// index in the mesh. So they are the same on any threads and ranks, and after a restart.
#pragma once

#include <cmath>
#include <cstdint>

#include "relplasma/physics.hpp"

namespace relplasma {

/// As in Random(seed).branch(i).branch(j).uniform().
class Random {
 public:
  explicit constexpr Random(std::int64_t seed) : bits_(mix(seed)) {}

  /// An independent number for each `key`.
  [[nodiscard]] constexpr Random branch(std::int64_t key) const {
    return Random(static_cast<std::int64_t>(bits_ + 3 * mix(key)));
  }

  /// In (0, 1).
  [[nodiscard]] constexpr double uniform() const {
    return (static_cast<double>(bits_ >> 12) + 0.5) * 0x1p-52;
  }

  /// With mean 0 and variance 1.
  [[nodiscard]] double normal() const {
    return std::sqrt(-2 * std::log(branch(0).uniform())) * std::cos(2 * pi * branch(1).uniform());
  }

 private:
  // One step of SplitMix64.
  static constexpr std::uint64_t mix(std::uint64_t bits) {
    bits += 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }

  std::uint64_t bits_;
};

}  // namespace relplasma
