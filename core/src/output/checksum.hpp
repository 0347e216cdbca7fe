// A checksum of numbers that the ranks share. A sum, unlike a CRC, is the same however they do.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "parallel/communicator.hpp"

namespace relplasma {

class Checksum {
 public:
  /// `place` is the value's among all.
  void add(std::uint64_t place, double value) {
    // SplitMix64's finalizer. It is one-to-one, so a change to any one value changes the sum.
    std::uint64_t bits = std::bit_cast<std::uint64_t>(value) + (place + 1) * 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    sum_ += bits ^ (bits >> 31);
  }

  /// Every rank must call it.
  [[nodiscard]] std::uint64_t of_all_ranks() const {
    // Doubles add the halves exactly, up to two million ranks.
    std::array halves{static_cast<double>(sum_ >> 32), static_cast<double>(sum_ & 0xffffffff)};
    world::sum(halves);
    return (static_cast<std::uint64_t>(halves[0]) << 32) + static_cast<std::uint64_t>(halves[1]);
  }

 private:
  std::uint64_t sum_ = 0;
};

}  // namespace relplasma
