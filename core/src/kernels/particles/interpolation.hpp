// The fields at particles' positions.
#pragma once

#include "kernels/particles/ruler.hpp"
#include "relplasma/pusher.hpp"

namespace relplasma::kernels {

/// What particles need of one cell, side by side, since a particle reads it all.
struct alignas(32) FieldNode {
  Vec3 e;
  double e_dot_b;
  Vec3 b;
  double strength;  ///< of B, in the frame where E is along it
  Vec3 gradient;    ///< of that
  double unused;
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
