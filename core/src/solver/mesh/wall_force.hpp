// A conducting wall on which a source presses the plasma. A mirrored pressure would have a kink
// there, which stirs an atmosphere without end.
#pragma once

#include "solver/plan/plan.hpp"

namespace relplasma {

/// The scheme of release 0.1 keeps its plain mirror.
bool feels_wall_force(const Plan& plan);

class WallForce {
 public:
  WallForce() = default;
  WallForce(const Plan& plan, int axis, int side);

  /// Gives the mirrored densities and pressures of a layer the slope that the force holds up. The
  /// first layer comes first.
  void lean(const View& primitives, int layer, double time);

 private:
  void measure(const ConstView& primitives, double time);

  const Plan* plan_ = nullptr;
  int axis_ = 0;
  int side_ = 0;
  Tile beside_;     ///< the block's cells along the wall
  Index offset_{};  ///< where they start in the block
  Field rates_;
  Field slope_;  ///< of ln p, per cell
};

/// Beside such ghost cells, lets only the normal momentum through the walls.
void close_walls(const Plan& plan, const Tile& tile, const std::array<View, 3>& flux);

}  // namespace relplasma
