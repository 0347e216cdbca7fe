// What a conducting wall needs beyond a mirror image.
#pragma once

#include "solver/mesh/metric_arrays.hpp"

namespace relplasma {

/// Tilts the mirrored normal E behind the walls of an axis, so that Gauss's law holds in the cells
/// beside it. Damping E at a wall moves charge along its surface. A plain mirror would leave that
/// as a steady Gauss error, and the charge flux that fights it would pump heat between the species.
/// `primitives` has all its ghost cells, and `background` may have no data.
void charge_walls(const Plan& plan, const MetricArrays& metrics, int axis, const View& primitives,
                  const ConstView& background);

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

/// With unequal masses a Hall current meets the wall and leaves a Gauss error beside it. The force
/// on that would make a flow along the wall unstable, so psi fades there, in cells under three ion
/// skin depths wide. The views are the whole block's.
void spare_walls(const Plan& plan, const MetricArrays& metrics, const Patch& patch,
                 const ConstView& primitives, const View& gauss_share);

/// Beside such ghost cells, lets only the normal momentum through the walls.
void close_walls(const Plan& plan, const Tile& tile, const std::array<View, 3>& flux);

}  // namespace relplasma
