#include "kernels/fluid/steep_faces.hpp"

#include "kernels/dispatch.hpp"
#include "kernels/tuning.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fluid/steep_faces.cpp"
#include <hwy/foreach_target.h>

#include "kernels/state.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

HWY_INLINE Mask is_steep(const Primitive& a, const Primitive& b, double jump) {
  const auto jumps = [](Real x, Real y) { return max(x, y) > tuning::steep_ratio * min(x, y); };
  return jumps(a.rho, b.rho) | jumps(a.p, b.p) | (dot(a.u - b.u, a.u - b.u) > jump * jump);
}

/// In a fast fall, a held flux's error along the slope is unstable above a CFL number of about 1/2.
HWY_INLINE Mask plunges(const Cells<const double>& cells, const Cells<const double>& lapse,
                        int axis) {
  const Real u2 =
      max(square(cells[slot::ion + 1 + axis]), square(cells[slot::electron + 1 + axis]));
  return (u2 > 1.0) &
         (u2 * abs(lapse[0] - lapse.moved(axis, -1)[0]) > tuning::steep_fall * lapse[0]);
}

/// Sets the scratch space, from the face below the tile's first to the one above its last.
template <int axis>
HWY_NOINLINE HWY_FLATTEN bool find_steep_faces(const kernels::SteepTask task) {
  const bool ideal = task.physics.ion.gas().ideal && task.physics.electron.gas().ideal;
  const double jump = ideal ? tuning::steep_jump : tuning::steep_jump_of_other_gas;
  const Index end = neighbour(task.tile.cells, axis, 2);
  Mask found = first_lanes(0);
  for_each_vector(neighbour({}, axis, -1), end, [&](const Index& at) {
    const auto above = cells_at(task.primitives, at), below = above.moved(axis, -1);
    const auto of = [&](int first) {
      return is_steep(load<Primitive>(below, first), load<Primitive>(above, first), jump);
    };
    const auto resonates = [&](const Cells<const double>& cells) {
      return resonance(tuning::held_flux, task.physics, task.dt, cells) > 0.0;
    };
    Mask steep = of(slot::ion) | of(slot::electron) | resonates(above) | resonates(below);
    if (task.lapse.data != nullptr) steep = steep | plunges(above, cells_at(task.lapse, at), axis);
    cells_at(task.scratch, at).set(0, select(steep, 1.0, 0.0));
    found = found | (steep & first_lanes(end[0] - at[0]));
  });
  return any(found);
}

HWY_FLATTEN void mark_steep_faces(const kernels::SteepTask& task, int axis,
                                  const std::function<void(const Index&, int)>& visit) {
  if (!with_constant<0>(axis, [&](auto along) { return find_steep_faces<along()>(task); })) return;
  const Index faces = task.tile.faces(axis);
  for_each_vector({0, 0, 0}, faces, [&](const Index& at) {
    const auto steep = cells_at(task.scratch, at);
    const Real count = steep.moved(axis, -1)[0] + steep[0] + steep.moved(axis, 1)[0];
    const Mask rough = first_lanes(faces[0] - at[0]) & (count > 0.0);
    if (!any(rough)) return;
    flag(cells_at(task.rough.from(axis), at), rough);
    visit(at, std::min(lanes, faces[0] - at[0]));
  });
}

HWY_FLATTEN void copy_rough_faces(const Tile& tile, const ConstView rough,
                                  const kernels::FluidFluxes& from,
                                  const kernels::FluidFluxes& to) {
  for (int axis = 0; axis < tile.mesh.dimension; ++axis) {
    const Index faces = tile.faces(axis);
    const std::array sources{from[0][axis], from[1][axis]}, targets{to[0][axis], to[1][axis]};
    for_each_vector({0, 0, 0}, faces, [&](const Index& at) {
      const Mask chosen = first_lanes(faces[0] - at[0]) & (cells_at(rough, at)[axis] > 0.0);
      if (!any(chosen)) return;
      for (const int s : {0, 1}) {
        const auto in = cells_at(sources[s], at), out = cells_at(targets[s], at);
        for (int v = 0; v < 5; ++v) out.set(v, select(chosen, in[v], out[v]));
      }
    });
  }
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

RELPLASMA_KERNEL(mark_steep_faces);
RELPLASMA_KERNEL(copy_rough_faces);

}  // namespace relplasma
#endif
