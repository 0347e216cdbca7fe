// Where the cells of a stretched axis lie.
#pragma once

#include <functional>

namespace relplasma {

/// The coordinate at s, which goes from 0 to 1 over the box. Empty for a uniform axis.
using MeshMap = std::function<double(double s)>;

/// The place where an increasing function has a value, between two that enclose it.
inline double invert(const MeshMap& function, double value, double low, double high) {
  for (int halving = 0; halving < 64; ++halving) {
    const double middle = (low + high) / 2;
    (function(middle) < value ? low : high) = middle;
  }
  return high;
}

}  // namespace relplasma
