// What boundaries need on a stretched or curved mesh, beyond a copy or a mirror image.
#pragma once

#include "solver/mesh/boundary_values.hpp"
#include "solver/mesh/metric_arrays.hpp"

namespace relplasma {

struct GhostLayer {
  Box cells;
  int axis;
  int side;
  int source;  ///< along the axis, the place that they have been copied or mirrored from
};

/// Completes the ghost cells of a wall, a star, or an open boundary. `states` gives a star's
/// plasma.
void finish_ghosts(const Plan& plan, const MetricArrays& metrics, const GhostLayer& layer,
                   BoundaryStates& states, double time, const View& primitives);

}  // namespace relplasma
