#include "kernels/stencil.hpp"

#include "kernels/cell_shape.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/stencil.cpp"
#include <hwy/foreach_target.h>

#include "relplasma/simd/stencil.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

HWY_FLATTEN void damping_cells(const Tile& tile, const FaceStencil& stencil, double weight,
                               const ConstView vector, const View out) {
  const CellStencils along = CellShape(tile.mesh).along_axes<CellStencil>(stencil);
  const int dimension = tile.mesh.dimension;
  for (int v = 0; v < dimension; ++v) {
    for_each_vector({0, 0, 0}, tile.cells, [&](const Index& at) {
      Real sum = 0.0;
      for (int axis = 0; axis < dimension; ++axis)
        sum += along[axis].damping(line_of(cells_at(vector, at), v, axis));
      cells_at(out, at).set(v, cells_at(out, at)[v] + weight * sum);
    });
  }
}

HWY_FLATTEN void divergence_cells(const Tile& tile, const FaceStencil& stencil, double weight,
                                  const ConstView vector, const View out) {
  const CellStencils along = CellShape(tile.mesh).along_axes<CellStencil>(stencil);
  for_each_vector({0, 0, 0}, tile.cells, [&](const Index& at) {
    cells_at(out, at).set(0, cells_at(out, at)[0] + weight * divergence(along, tile.mesh.dimension,
                                                                        cells_at(vector, at), 0));
  });
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

HWY_EXPORT(damping_cells);
HWY_EXPORT(divergence_cells);

void kernels::add_damping(const Tile& tile, const FaceStencil& stencil, double weight,
                          const ConstView& vector, const View& out) {
  HWY_DYNAMIC_DISPATCH(damping_cells)(tile, stencil, weight, vector, out);
}

void kernels::add_divergence(const Tile& tile, const FaceStencil& stencil, double weight,
                             const ConstView& vector, const View& out) {
  HWY_DYNAMIC_DISPATCH(divergence_cells)(tile, stencil, weight, vector, out);
}

}  // namespace relplasma
#endif
