// Kernels for the faces that take the costly flux in every stage. `rough` has a variable for each
// axis, which is 1 at those faces and 0 at the others.
#pragma once

#include <functional>

#include "kernels/faces.hpp"

namespace relplasma::kernels {

struct SteepTask {
  Tile tile;
  Physics physics;
  double dt = 0;
  ConstView primitives;  ///< the whole state
  ConstView lapse;       ///< may have no data
  View scratch;          ///< one variable, with ghost cells
  View rough;
};

/// A face is steep where a species' density or pressure jumps by more than a factor of e, or its
/// four-velocity by more than 1/2, or a cell beside it resonates with the step, or falls fast down
/// a slope of the lapse. This marks those faces and their two neighbours along the axis, and calls
/// `visit(first, count)` for runs along x that hold all it has marked.
extern void (*const mark_steep_faces)(const SteepTask& task, int axis,
                                      const std::function<void(const Index&, int)>& visit);

extern void (*const copy_rough_faces)(const Tile& tile, const ConstView& rough,
                                      const FluidFluxes& from, const FluidFluxes& to);

}  // namespace relplasma::kernels
