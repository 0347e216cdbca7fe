// The kernel that counts the cells where a species' density or pressure is rough.
#pragma once

#include "relplasma/tile.hpp"

namespace relplasma::kernels {

/// Along one axis. A rise or a fall counts if it is over 0.1% of the cell's value.
struct Roughness {
  enum : int {
    zigzag,  ///< it rises and falls in turn on three faces in a row
    ripple,  ///< it rises and falls, with the curvature of a wave of at most six cells
    steep,   ///< the two neighbours differ by over 10%, and it is no ripple
    jump,    ///< to the next cell, of a factor of 1.5 in a density or 0.05 in a four-velocity
    kinds
  };
  std::array<double, kinds> cells{};
  double worst = 0;  ///< the greatest relative ripple
  Index place{};     ///< the first cell that has it
};

struct TileRoughness {
  std::array<Roughness, 3> along;
  double zigzags = 0;  ///< along any axis
};

/// Reads two layers of ghost cells. Places are indices in the mesh.
extern void (*const add_roughness)(const Tile& tile, const ConstView& primitives,
                                   TileRoughness& found);

}  // namespace relplasma::kernels
