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

 private:
  const Plan& plan_;
  const MetricArrays& metrics_;
  std::array<double, 3> greatest_{};  ///< over B: the curl, that difference, and B's own error
};

/// These throw InputError if physics.background_field names a field that carries current: `where`
/// the check has looked, or anywhere. Every rank must call them.
void require_no_current(VacuumCheck& check, const char* where);
void require_vacuum_background(const Plan& plan, const MetricArrays& metrics);

}  // namespace relplasma
