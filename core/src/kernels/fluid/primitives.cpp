#include "kernels/fluid/primitives.hpp"

#include <utility>

#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fluid/primitives.cpp"
#include <hwy/foreach_target.h>

#include "kernels/state.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::FailedCell;

HWY_FLATTEN std::optional<FailedCell> find_inadmissible(const Index cells, const ConstView state) {
  std::optional<FailedCell> failed;
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    for (const int s : {0, 1}) {
      const auto u = load<Conserved>(cells_at(state, at), slot::fluid(s));
      const Mask bad = but_not(first_lanes(cells[0] - at[0]), admissible(u));
      if (HWY_UNLIKELY(any(bad)) && !failed) failed = {neighbour(at, 0, first_true(bad)), s};
    }
  });
  return failed;
}

/// Newton's method on the inertia of one fluid, kept inside a bracket.
struct Recovery {
  Real mass, m2, energy;
  Real least_p;
  Real unit, per_unit;
  Real w, low, high;
  Mask inside;
  Mask active;
  Index at;

  HWY_INLINE void start(const Conserved& given, const Gas& gas) {
    const Unit near = unit_near(given.energy);
    unit = near.density;
    per_unit = near.per_density;
    const Conserved u = per_unit * given;
    mass = u.mass;
    m2 = squared_momentum(u);
    energy = u.energy;
    least_p = (gas.softest - 1) * excess(u) / (energy + sqrt(mass * mass + m2));
    w = low = energy + least_p;
    high = gas.stiffest * energy;
    active = inside & admissible(u);
  }

  HWY_INLINE void improve(const Gas& gas) {
    const auto [residual, step, margin] = inertia_step(w, mass, m2, energy, gas);
    low = select(residual < 0.0, w, low);
    high = select(residual < 0.0, high, w);
    const Real next = w - step;
    const Mask converged = abs(step) * w <= newton_tolerance * margin;
    const Mask at_rounding = abs(residual) <= epsilon * w * w;
    const Mask trusted = converged | ((next > low) & (next < high));
    w = select(but_not(active, but_not(at_rounding, trusted)),
               select(trusted, next, 0.5 * (low + high)), w);
    active = but_not(active, converged | at_rounding);
  }

  [[nodiscard]] HWY_INLINE Primitive result(const Real3& momentum, const Gas& gas) const {
    const Real root = sqrt(w * w - m2);
    const Real inverse_w = 1.0 / w;
    const Real p =
        pressure_from_heat(gas, mass * root * inverse_w, energy - (m2 + mass * root) * inverse_w);
    // Not a floor: least_p is a bound that the exact pressure obeys and only rounding can break.
    return {unit * (mass * root * inverse_w), (per_unit / root) * momentum, unit * max(p, least_p)};
  }
};

HWY_FLATTEN std::optional<FailedCell> recover(const Physics& physics, const Index cells,
                                              const ConstView conserved, const View primitives,
                                              int debt) {
  constexpr int most_iterations = 100;  // bisection alone would reach rounding
  const std::array<Gas, 2> gases{{{physics.ion.gamma}, {physics.electron.gamma}}};
  bool good = true;
  for_each_batch<Recovery, 16>(cells, [&](std::span<Recovery> batch) {
    for (const int s : {0, 1}) {
      const Gas gas = gases[s];
      for (Recovery& r : batch) {
        r.start(load<Conserved>(cells_at(conserved, r.at), slot::fluid(s)), gas);
        good &= !any(but_not(r.inside, r.active));
      }
      bool unfinished = true;
      for (int iteration = 0; iteration < most_iterations && std::exchange(unfinished, false);
           ++iteration) {
        for (Recovery& r : batch) {
          if (iteration < 2 && r.at[1] + 1 < cells[1]) {
            const ConstView next = iteration == 0 ? conserved : ConstView(primitives);
            prefetch(cells_at(next.from(8 * s), r.at).moved(1, 1), 8);
          }
          if (any(r.active)) r.improve(gas);
          unfinished |= any(r.active);
        }
      }
      for (const Recovery& r : batch) {
        const auto in = cells_at(conserved, r.at);
        const auto out = cells_at(primitives, r.at);
        store(out, slot::fluid(s), r.result(in.vector(slot::fluid(s) + 1), gas));
        const int field = s == 0 ? slot::b : slot::e;
        out.set(field, in.vector(field));
        if (s == 1 && debt >= 0) out.set(debt, in[debt] / (in[slot::ion] + in[slot::electron]));
      }
    }
  });
  return good ? std::nullopt : find_inadmissible(cells, conserved);
}

HWY_FLATTEN void adopt_solution(const Physics& physics, const Index cells,
                                const ConstView primitives, const ConstView start,
                                const View conserved) {
  const std::array<Gas, 2> gas{{{physics.ion.gamma}, {physics.electron.gamma}}};
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    const auto in = cells_at(primitives, at);
    const auto out = cells_at(conserved, at);
    for (const int s : {0, 1}) {
      const Conserved u = to_conserved(load<Primitive>(in, slot::fluid(s)), gas[s]);
      store(out, slot::fluid(s),
            Conserved{cells_at(start, at)[slot::fluid(s)], u.momentum, u.energy});
    }
    out.set(slot::b, in.vector(slot::b));
    out.set(slot::e, in.vector(slot::e));
  });
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

RELPLASMA_KERNEL(find_inadmissible);
RELPLASMA_KERNEL(recover);
RELPLASMA_KERNEL(adopt_solution);

}  // namespace relplasma
#endif
