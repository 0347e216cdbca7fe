// From a coordinate to its place among the centres, or the faces, of one axis's cells.
#pragma once

#include <algorithm>
#include <vector>

#include "relplasma/mesh.hpp"

namespace relplasma {

/// It spans the whole mesh, so that every rank gets the same bits.
class Ruler {
 public:
  /// How many marks go on beyond each end of the mesh.
  static constexpr int margin = 3;

  Ruler() = default;
  /// Mark n lies `shift` cells above the lower face of cell n.
  Ruler(const Mesh& mesh, int axis, double shift, bool stretched);

  /// Linear between the marks.
  [[nodiscard]] double place(double coordinate) const {
    const double even = (coordinate - lower_) * scale_;
    if (bins_.empty()) return even - shift_;
    int n = bins_[static_cast<std::size_t>(within(even, 0, last_bin_))];
    while (n < last_interval_ && coordinate >= marks_[n + 1]) ++n;
    return (n - margin) + (coordinate - marks_[n]) * per_width_[n];
  }

  /// Gives `low` for NaN.
  static double within(double value, double low, double high) {
    return value > low ? std::min(value, high) : low;
  }

 private:
  double lower_ = 0, scale_ = 0, shift_ = 0;
  // On a stretched axis, even bins say where to begin the search among the marks.
  std::vector<double> marks_, per_width_;
  std::vector<int> bins_;
  double last_bin_ = 0;
  int last_interval_ = 0;
};

inline Ruler::Ruler(const Mesh& mesh, int axis, double shift, bool stretched)
    : lower_(mesh.lower[axis]), scale_(mesh.cells[axis] / mesh.length(axis)), shift_(shift) {
  if (!stretched) return;
  for (int n = -margin; n < mesh.cells[axis] + margin; ++n)
    marks_.push_back(mesh.coordinate(axis, n + shift));
  last_interval_ = static_cast<int>(marks_.size()) - 2;
  for (int n = 0; n <= last_interval_; ++n) per_width_.push_back(1 / (marks_[n + 1] - marks_[n]));
  bins_.resize(16 * marks_.size());
  last_bin_ = static_cast<double>(bins_.size() - 1);
  lower_ = marks_.front();
  scale_ = static_cast<double>(bins_.size()) / (marks_.back() - lower_);
  for (int bin = 0, n = 0; bin <= last_bin_; ++bin) {
    while (n < last_interval_ && marks_[n + 1] < lower_ + (bin - 0.01) / scale_) ++n;
    bins_[bin] = n;
  }
}

}  // namespace relplasma
