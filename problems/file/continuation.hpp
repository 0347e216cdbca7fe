// Continues values beyond the end of a mesh, as far as they are smooth enough for it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "relplasma/mesh.hpp"

namespace start_file {

constexpr int most_samples = 8;
using Samples = std::array<double, most_samples>;

struct Estimate {
  double value;
  double error;  ///< only for comparisons
};

/// The last cells of the mesh on the way to a ghost cell, counted inwards.
class Approach {
 public:
  Approach(const relplasma::Index& ghost, int axis, int cells)
      : count(std::min(most_samples, cells)),
        last_(ghost),
        axis_(axis),
        inwards_(ghost[axis] < 0 ? 1 : -1) {
    last_[axis] = ghost[axis] < 0 ? 0 : cells - 1;
    distance_ = std::abs(ghost[axis] - last_[axis]);
  }

  [[nodiscard]] relplasma::Index cell(int n) const {
    relplasma::Index at = last_;
    at[axis_] += n * inwards_;
    return at;
  }

  /// Newton's series, which ends before its smallest two terms. So smooth values are continued to
  /// sixth order, and a jump or noise gives the last cell's. The terms are judged three cells out,
  /// so that all the ghost cells of a row lie on one curve.
  [[nodiscard]] Estimate continued(Samples differences, int least_order = 0) const {
    for (int order = 1; order < count; ++order) {
      for (int n = count - 1; n >= order; --n) differences[n] = differences[n - 1] - differences[n];
    }
    const auto size = [&](int order) {
      return (order + 1) * (order + 2) * std::abs(differences[order]);
    };
    Estimate best{differences[0], std::numeric_limits<double>::infinity()};
    double sum = 0;
    double factor = 1;
    for (int order = 0; order < count; ++order) {
      sum += factor * differences[order];
      factor *= (distance_ + order) / (order + 1.0);
      if (order <= least_order) best.value = sum;
      if (order < least_order || order + 2 >= count) continue;
      const double error = size(order + 1) + size(order + 2);
      if (error < best.error) best = {sum, error};
    }
    return best;
  }

  int count;

 private:
  relplasma::Index last_;
  int axis_;
  int inwards_;
  int distance_ = 0;
};

}  // namespace start_file
