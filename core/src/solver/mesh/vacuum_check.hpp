// Whether a magnetic field on the mesh carries a current.
#pragma once

#include <functional>

#include "solver/mesh/metric_arrays.hpp"

namespace relplasma {

/// A vacuum field's curl is a truncation error, and so is below the difference between the curls of
/// second and of fourth order.
class VacuumCheck {
 public:
  VacuumCheck(const Plan& plan, const MetricArrays& metrics) : plan_(plan), metrics_(metrics) {}

  /// `field` gives the initial B of the block's cells, up to two from `cell` along each axis.
  /// Allowing for the error of a potential's curl is slow, and once for each cell is enough.
  void add(const Index& cell, const std::function<Vec3(const Index&)>& field,
           bool with_potential = true);
  /// The greatest curl, over B and times a cell's width; 0 for a vacuum field. Every rank must call
  /// it.
  double current_over_all_ranks();
  /// The same, but each cell's curl is set against its own truncation error. So a steep field in
  /// one place hides no current in another.
  double local_current_over_all_ranks();
  /// Forgets the curls, and keeps the allowance for the potential.
  void begin_again() { greatest_ = {0, 0, greatest_[2], 0}; }

 private:
  [[nodiscard]] double allowance() const;

  const Plan& plan_;
  const MetricArrays& metrics_;
  /// Over B: the curl, that difference, B's own error, and the curl beyond the cell's own error.
  std::array<double, 4> greatest_{};
};

/// Throws InputError if physics.background_field names a field that carries current. Every rank
/// must call it.
void require_vacuum_background(const Plan& plan, const MetricArrays& metrics);

}  // namespace relplasma
