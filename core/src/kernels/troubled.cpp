#include "kernels/troubled.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/troubled.cpp"
#include <hwy/foreach_target.h>

#include "kernels/fluid.hpp"
#include "kernels/flux_difference.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::FaceFluxes;

HWY_INLINE Mask strong_jump(const Primitive& a, const Primitive& b, int axis) {
  const Mask pressure = max(a.p, b.p) > 100.0 * min(a.p, b.p);
  // The relative Lorentz factor is at most 1 + |jump|^2 / 2.
  const Real3 jump = a.u - b.u;
  const Mask possible = dot(jump, jump) > 1.0;
  if (HWY_LIKELY(!any(possible))) return pressure;
  const auto rapidity = [&](const Real3& u) {
    const Real along = axis == 0 ? u.x : axis == 1 ? u.y : u.z;
    const Real faster = lorentz_factor(u) + abs(along);
    const Real exponential = square(faster) / (1.0 + dot(u, u) - square(along));
    return select(along > 0.0, exponential, 1.0 / exponential);  // of twice the rapidity
  };
  const Real one = rapidity(a.u);
  const Real other = rapidity(b.u);
  constexpr double limit = 6.854101966249685;  // exp(2 acosh(1.5))
  return pressure | (possible & (max(one, other) > limit * min(one, other)));
}

HWY_INLINE Mask strong_jump(const Cells<const double>& cells, int axis, int offset) {
  const auto of = [&](int first) {
    return strong_jump(load<Primitive>(cells, first),
                       load<Primitive>(cells.moved(axis, offset), first), axis);
  };
  return of(slot::ion) | of(slot::electron);
}

HWY_FLATTEN bool jump_cells(const Tile& tile, const ConstView primitives, const View troubled) {
  bool found = false;
  for (int axis = 0; axis < tile.mesh.dimension; ++axis) {
    const Index faces = tile.faces(axis);
    for_each_vector({0, 0, 0}, faces, [&](const Index& at) {
      Mask strong = first_lanes(faces[0] - at[0]) & strong_jump(cells_at(primitives, at), axis, -1);
      for (; HWY_UNLIKELY(any(strong));
           strong = but_not(strong, first_lanes(first_true(strong) + 1))) {
        const Index face = neighbour(at, 0, first_true(strong));
        if (face[axis] > 0) troubled(0, neighbour(face, axis, -1)) = 1;
        if (face[axis] < faces[axis] - 1) troubled(0, face) = 1;
        found = true;
      }
    });
  }
  return found;
}

HWY_FLATTEN bool jump_face(const ConstView& primitives, int axis, const Index& cell) {
  return any(first_lanes(1) & strong_jump(cells_at(primitives, cell), axis, -1));
}

template <int dimension>
HWY_NOINLINE HWY_FLATTEN bool drained_in(const Gas gas, const Tile& tile,
                                         const ConstView primitives, const FaceFluxes flux,
                                         double dt, const View troubled) {
  const FluxDifference<dimension> rate_of(tile.mesh);
  bool found = false;
  for_each_vector({0, 0, 0}, tile.cells, [&](const Index& at) {
    const Conserved u = to_conserved<Series>(load<Primitive>(cells_at(primitives, at)), gas);
    const auto stepped = [&](Real value, int v) { return value + dt * rate_of(flux, at, v); };
    const Conserved next{
        stepped(u.mass, 0),
        {stepped(u.momentum.x, 1), stepped(u.momentum.y, 2), stepped(u.momentum.z, 3)},
        stepped(u.energy, 4)};
    const Mask bad = but_not(first_lanes(tile.cells[0] - at[0]), admissible(next));
    if (HWY_LIKELY(!any(bad))) return;
    flag(cells_at(troubled, at), bad);
    found = true;
  });
  return found;
}

bool drained_cells(const Physics& physics, const Tile& tile, const ConstView& primitives,
                   const std::array<FaceFluxes, 2>& fluxes, double dt, const View& troubled) {
  bool found = false;
  for (const int s : {0, 1}) {
    found |= with_constant<1>(tile.mesh.dimension, [&](auto dimension) {
      return drained_in<dimension()>({physics.species(s).gamma}, tile,
                                     primitives.from(slot::fluid(s)), fluxes[s], dt, troubled);
    });
  }
  return found;
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

HWY_EXPORT(jump_cells);
HWY_EXPORT(jump_face);
HWY_EXPORT(drained_cells);

bool kernels::find_strong_jumps(const Tile& tile, const ConstView& primitives,
                                const View& troubled) {
  return HWY_DYNAMIC_DISPATCH(jump_cells)(tile, primitives, troubled);
}

bool kernels::is_strong_jump(const ConstView& primitives, int axis, const Index& cell) {
  return HWY_DYNAMIC_DISPATCH(jump_face)(primitives, axis, cell);
}

bool kernels::find_drained(const Physics& physics, const Tile& tile, const ConstView& primitives,
                           const std::array<FaceFluxes, 2>& fluxes, double dt,
                           const View& troubled) {
  return HWY_DYNAMIC_DISPATCH(drained_cells)(physics, tile, primitives, fluxes, dt, troubled);
}

}  // namespace relplasma
#endif
