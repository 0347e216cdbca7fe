// A Maxwell scheme's operators on a vector with a component for each axis of the mesh.
#pragma once

#include "relplasma/maxwell_scheme.hpp"

namespace relplasma::kernels {

/// Each adds `weight` times its result to `out`.
void add_damping(const Tile& tile, const FaceStencil& stencil, double weight,
                 const ConstView& vector, const View& out);
void add_divergence(const Tile& tile, const FaceStencil& stencil, double weight,
                    const ConstView& vector, const View& out);

}  // namespace relplasma::kernels
