#include "kernels/fluid/plugin_rates.hpp"

#include <cmath>

#include "kernels/cell_shape.hpp"
#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fluid/plugin_rates.cpp"
#include <hwy/foreach_target.h>

#include "kernels/metric_lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

/// The square of relative_rate().
HWY_INLINE Real squared_change(const Primitive& w, const Conserved& rate, const Gas& gas) {
  const Conserved u = to_conserved(w, gas);
  const Real lorentz = lorentz_factor(w.u);
  const Real growth = rate.mass / u.mass;
  const Real3 force = rate.momentum - growth * u.momentum;
  const Real work = rate.energy - growth * u.energy;
  // In the fluid's frame, and over its heat.
  const Real stiffness = pressure_per_heat(gas, w.rho, w.p);
  const Real per_heat = stiffness / (w.p * lorentz);
  const Real heating = per_heat * (lorentz * work - dot(w.u, force));
  const Real3 push = per_heat * (force + (dot(w.u, force) / (lorentz + 1.0) - work) * w.u);
  const Real kick2 = dot(push, push) * w.p / (stiffness * w.rho + (stiffness + 1.0) * w.p);
  return max(max(square(growth), square(heating)), kick2);
}

HWY_INLINE Real sum_of_sizes(const Real3& v) { return abs(v.x) + abs(v.y) + abs(v.z); }
HWY_INLINE Real sum_of_sizes(const Conserved& u) {
  return abs(u.mass) + abs(u.energy) + sum_of_sizes(u.momentum);
}

template <bool curved>
HWY_NOINLINE HWY_FLATTEN kernels::PluginYield add_given(const kernels::PluginRatesTask task) {
  const Index cells = task.cells.tile.cells;
  const std::array<Gas, 2> gas{{{task.physics.ion.gamma}, {task.physics.electron.gamma}}};
  const double kappa = task.physics.kappa;
  const double volume = CellShape(task.cells.tile.mesh).volume();
  Real fastest2 = 0.0, mass = 0.0, energy = 0.0;
  bool finite = true;
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    const auto given = cells_at(task.given, at);
    std::array rates{load<Conserved>(given, slot::ion), load<Conserved>(given, slot::electron)};
    const Real3 current = given.vector(slot::e);
    const Real size = sum_of_sizes(rates[0]) + sum_of_sizes(rates[1]) + sum_of_sizes(current);
    // Most sources are idle in most cells.
    const Mask active = but_not(first_lanes(cells[0] - at[0]), size <= 0.0);
    if (!any(active)) return;
    finite &= !any(but_not(active, size <= largest));

    const auto m = cells_at(curved ? task.cells.metric : task.given, at);
    const Real lapse = curved ? m[metric::lapse] : 1.0;
    // Adding 0 could change the sign of a zero, in cells that another tiling would skip.
    const auto add = [&](const View& view, int first, const auto&... values) {
      if (view.data == nullptr) return;
      const auto out = cells_at(view, at);
      ((out.set(first, select(active, out[first] + values, out[first])), ++first), ...);
    };
#pragma GCC unroll 2
    for (int s = 0; s < 2; ++s) {
      const auto w = load<Primitive>(cells_at(task.seen, at), slot::fluid(s));
      fastest2 = max(fastest2, select(active, squared_change(w, rates[s], gas[s]), 0.0));
      const Conserved& r = rates[s] = lapse * rates[s];
      for (const View& view : {task.fluids, task.fluids_apart})
        add(view, slot::fluid(s), r.mass, r.momentum.x, r.momentum.y, r.momentum.z, r.energy);
    }
    const Real3 change = lapse * (Real(-kappa) * current);
    add(task.electric, 0, change.x, change.y, change.z);
    const std::array parts{change.x, change.y, change.z};
    for (int k = 0; k < task.cells.tile.mesh.dimension && task.external.data != nullptr; ++k)
      add(task.external, k, parts[k]);

    const Fields q = fields_of(cells_at(task.fields, at));
    const Conserved both = rates[0] + rates[1];
    const Real3 force = both.momentum + Real(1 / kappa) * cross(change, q.b);
    Real power = both.energy + 1 / kappa * dot(q.e, change);
    add(task.totals, 0, power, force.x, force.y, force.z);
    if constexpr (curved) power = lapse * power + m[metric::drag] * m[metric::scale + 2] * force.z;
    const Real share = curved ? m[metric::share] : volume;
    mass += select(active, share * both.mass, 0.0);
    energy += select(active, share * power, 0.0);
  });
  return {finite, std::sqrt(max_of_lanes(fastest2)), sum_of_lanes(mass), sum_of_lanes(energy)};
}

kernels::PluginYield add_plugin_rates(const kernels::PluginRatesTask& task) {
  return task.cells.flat() ? add_given<false>(task) : add_given<true>(task);
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

RELPLASMA_KERNEL(add_plugin_rates);

}  // namespace relplasma
#endif
