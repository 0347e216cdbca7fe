// The fields at particles' positions.
#pragma once

#include "kernels/particles/ruler.hpp"
#include "relplasma/pusher.hpp"

namespace relplasma::kernels {

/// What particles need of one cell, side by side, since a particle reads it all.
///
/// E is split into -v x B and a rest. Interpolated whole, it would not vanish with B at a null that
/// moves with an ideal plasma, and particles there would gain any energy.
struct alignas(64) FieldNode {
  Vec3 e_rest;
  double e_dot_b;
  Vec3 b;
  double unused;
  Vec3 gradient;  ///< of the strength of B, in the frame where E is along it
  Vec3 velocity;  ///< of the plasma
};

/// A rank's nodes at the two ends of a step.
struct NodeLattice {
  /// How many layers of them beyond the block can be interpolated. One more gives the gradient.
  static constexpr int reach = 2;

  int dimension = 1;
  Index first{};  ///< of the block, in the mesh
  Index cells{};
  std::array<Ruler, 3> centres;
  std::array<std::ptrdiff_t, 3> strides{};
  std::array<const FieldNode*, 2> levels{};  ///< at the block's first cell
};

extern void (*const interpolate_fields)(const NodeLattice& lattice, int count,
                                        ParticleFields::Points& points);

}  // namespace relplasma::kernels
