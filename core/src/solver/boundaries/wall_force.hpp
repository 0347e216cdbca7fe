// The slope of the pressure beside a wall on which a force presses the plasma.
#pragma once

#include "solver/mesh/metric_arrays.hpp"

namespace relplasma {

/// The scheme of release 0.1 keeps its plain mirror.
bool feels_wall_force(const Plan& plan);

/// Where a source or the geometry presses the plasma on a wall, a mirrored pressure would have a
/// kink, which stirs an atmosphere without end.
class WallForce {
 public:
  WallForce() = default;
  WallForce(const Plan& plan, const MetricArrays& metrics, int axis, int side);

  /// Gives the mirrored densities and pressures of a layer the slope that the force holds up. The
  /// first layer comes first.
  void lean(const View& primitives, int layer, double time);

 private:
  void measure(const ConstView& primitives, double time);

  const Plan* plan_ = nullptr;
  const MetricArrays* metrics_ = nullptr;
  int axis_ = 0;
  int side_ = 0;
  Tile beside_;     ///< the block's cells along the wall
  Index offset_{};  ///< where they start in the block
  Field rates_;
  Field slope_;  ///< of ln p, per cell; then the force on each species
};

}  // namespace relplasma
