// The surface charge of conducting walls, as the charge flux needs it.
#pragma once

#include "solver/mesh/halo.hpp"

namespace relplasma {

/// Tilts the mirrored normal E behind each wall, so that Gauss's law holds in the cells beside it.
/// Damping E at a wall moves charge along its surface. A plain mirror would leave that as a steady
/// Gauss error, and the charge flux that fights it would pump heat between the species.
/// `primitives` has all its ghost cells, and `background` may have no data. Every rank must call
/// it.
void charge_walls(const Plan& plan, Halo& halo, const View& primitives,
                  const ConstView& background);

}  // namespace relplasma
