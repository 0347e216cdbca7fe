#include "kernels/measuring/roughness.hpp"

#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/measuring/roughness.cpp"
#include <hwy/foreach_target.h>

#include "relplasma/simd/real.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::Roughness;

constexpr std::array<double, Roughness::kinds> least{1e-3, 1e-3, 0.1, 0.5};

/// Each size is relative, and the greatest of the four variables'.
HWY_INLINE std::array<Real, Roughness::kinds> sizes_along(const Cells<const double>& cells,
                                                          int axis) {
  std::array<Real, Roughness::kinds> sizes;
  sizes.fill(0.0);
  for (const int v : {slot::ion, slot::ion + 4, slot::electron, slot::electron + 4}) {
    const Real scale = 1.0 / cells[v];
    const auto raise = [&](int kind, Real size) { sizes[kind] = max(sizes[kind], scale * size); };
    const auto rise = [&](int n) { return cells.moved(axis, n + 1)[v] - cells.moved(axis, n)[v]; };
    // Turned so that the cell is on a crest, not in a trough.
    const Real sign = copysign(1.0, rise(-1) - rise(0));
    const Real a = sign * rise(-2);
    const Real b = sign * rise(-1);
    const Real c = sign * rise(0);
    const Real d = sign * rise(1);
    raise(Roughness::zigzag, min(min(b, -c), max(-a, d)));
    const Real swing = min(max(max(a, b), max(c, d)), -min(min(a, b), min(c, d)));
    raise(Roughness::ripple, select(a - d < 2.1 * (b - c), swing, 0.0));
    raise(Roughness::steep, abs(b + c));
    if (v != slot::ion && v != slot::electron) continue;
    raise(Roughness::jump, max(rise(0), -rise(-1)));
    const Real kick = abs(cells.moved(axis, 1)[v + 1 + axis] - cells[v + 1 + axis]);
    sizes[Roughness::jump] = max(sizes[Roughness::jump], 10.0 * kick);
  }
  // Or strong noise would pass for a steep flow.
  sizes[Roughness::steep] =
      select(sizes[Roughness::ripple] > least[Roughness::ripple], 0.0, sizes[Roughness::steep]);
  return sizes;
}

HWY_FLATTEN void add_roughness(const Tile& tile, const ConstView primitives,
                               kernels::TileRoughness& sum) {
  const auto count = [](Mask where) {
    return static_cast<double>(hn::CountTrue(Tag{}, where.raw));
  };
  kernels::TileRoughness found = sum;
  for_each_vector({0, 0, 0}, tile.cells, [&](const Index& at) {
    const Mask inside = first_lanes(tile.cells[0] - at[0]);
    Real zigzag = 0.0;
    for (int axis = 0; axis < tile.mesh.dimension; ++axis) {
      Roughness& along = found.along[axis];
      const auto sizes = sizes_along(cells_at(primitives, at), axis);
      for (int kind = 0; kind < Roughness::kinds; ++kind)
        along.cells[kind] += count(inside & (sizes[kind] > least[kind]));
      zigzag = max(zigzag, sizes[Roughness::zigzag]);
      const Real ripple = select(inside, sizes[Roughness::ripple], 0.0);
      if (HWY_LIKELY(!any(ripple > along.worst))) continue;
      along.worst = max_of_lanes(ripple);
      along.place = tile.in_mesh(neighbour(at, 0, first_true(ripple >= along.worst)));
    }
    found.zigzags += count(inside & (zigzag > least[Roughness::zigzag]));
  });
  sum = found;
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

RELPLASMA_KERNEL(add_roughness);

}  // namespace relplasma
#endif
