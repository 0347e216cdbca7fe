#include "kernels/fluid/troubled.hpp"

#include "kernels/dispatch.hpp"
#include "kernels/tuning.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fluid/troubled.cpp"
#include <hwy/foreach_target.h>

#include "kernels/state.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

template <class Visit>
HWY_INLINE void visit_lanes(const Index& at, const Index& end, Mask chosen, const Visit& visit) {
  for (Mask found = first_lanes(end[0] - at[0]) & chosen; HWY_UNLIKELY(any(found));
       found = but_not(found, first_lanes(first_true(found) + 1))) {
    visit(neighbour(at, 0, first_true(found)));
  }
}

/// Calls `visit(face)` for each face in a box that `test(cells above)` holds for.
template <class Test, class Visit>
HWY_INLINE void for_each_face_where(const Index begin, const Index end, const ConstView primitives,
                                    const Test& test, const Visit& visit) {
  for_each_vector(begin, end, [&](const Index& at) {
    visit_lanes(at, end, test(cells_at(primitives, at)), visit);
  });
}

HWY_INLINE Mask strong_jump(const Primitive& a, const Primitive& b, int axis) {
  const Mask pressure = max(a.p, b.p) > tuning::strong_pressure_ratio * min(a.p, b.p);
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
  return pressure | (possible & (max(one, other) > tuning::strong_doppler_ratio * min(one, other)));
}

HWY_INLINE Mask strong_jump(const Cells<const double>& cells, int axis, int offset) {
  const auto of = [&](int first) {
    return strong_jump(load<Primitive>(cells, first),
                       load<Primitive>(cells.moved(axis, offset), first), axis);
  };
  return of(slot::ion) | of(slot::electron);
}

HWY_FLATTEN bool find_strong_jumps(const Tile& tile, const ConstView primitives,
                                   const View troubled) {
  bool found = false;
  for (int axis = 0; axis < tile.mesh.dimension; ++axis) {
    const Index faces = tile.faces(axis);
    for_each_face_where(
        {0, 0, 0}, faces, primitives,
        [&](const Cells<const double>& above) { return strong_jump(above, axis, -1); },
        [&](const Index& face) {
          if (face[axis] > 0) troubled(0, neighbour(face, axis, -1)) = 1;
          if (face[axis] < faces[axis] - 1) troubled(0, face) = 1;
          found = true;
        });
  }
  return found;
}

HWY_FLATTEN bool is_strong_jump(const ConstView& primitives, int axis, const Index& cell) {
  return any(first_lanes(1) & strong_jump(cells_at(primitives, cell), axis, -1));
}

HWY_FLATTEN bool find_drained(const Physics& physics, const Index cells, const ConstView primitives,
                              const ConstView rates, const ConstView more_rates, double dt,
                              const View troubled) {
  bool found = false;
  for (const int s : {0, 1}) {
    const Gas gas{physics.species(s).gamma};
    const int first = slot::fluid(s);
    for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
      auto u = to_conserved<Series>(load<Primitive>(cells_at(primitives, at), first), gas);
      const auto step = [&](const ConstView& by) {
        const auto rate = load<Conserved>(cells_at(by, at), first);
        u = {u.mass + dt * rate.mass, u.momentum + Real(dt) * rate.momentum,
             u.energy + dt * rate.energy};
      };
      step(rates);
      if (more_rates.data != nullptr) step(more_rates);
      const Mask bad = but_not(first_lanes(cells[0] - at[0]), admissible(u));
      if (HWY_LIKELY(!any(bad))) return;
      flag(cells_at(troubled, at), bad);
      found = true;
    });
  }
  return found;
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

RELPLASMA_KERNEL(find_strong_jumps);
RELPLASMA_KERNEL(is_strong_jump);
RELPLASMA_KERNEL(find_drained);

}  // namespace relplasma
#endif
