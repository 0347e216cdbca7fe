#include "solver/boundaries/outflow.hpp"

#include "solver/boundaries/kinds.hpp"

namespace relplasma {

void Outflow::fill(const View& primitives, int layer, double /*time*/) {
  copy_last(primitives, layer);
  if (!plan_.curved()) return;
  for_each_ghost(layer, [&](const Index& ghost) {
    // The normal components keep their flux, so that what leaves has no divergence.
    const Index last = in_layer(ghost, 0);
    const double spread = metrics_.as_flux(axis_, last, ghost);
    Vec3 b = vector_at(primitives.from(slot::b), last) - metrics_.background(last);
    b[axis_] *= spread;
    b = b + metrics_.background(ghost);
    for (int k = 0; k < 3; ++k) primitives(slot::b + k, ghost) = b[k];
    primitives(slot::e + axis_, ghost) *= spread;
    if (plan_.external >= 0) primitives(plan_.external + axis_, ghost) *= spread;
  });
}

std::unique_ptr<Side> outflow_side(const SidePlace& place) {
  return std::make_unique<Outflow>(place);
}

}  // namespace relplasma
