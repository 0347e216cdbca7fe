#include "kernels/fluid/heat_sharing.hpp"

#include "kernels/cell_shape.hpp"
#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fluid/heat_sharing.cpp"
#include <hwy/foreach_target.h>

#include "kernels/metric_lanes.hpp"
#include "relplasma/simd/stencil.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::AdiabatTask;
namespace adiabat = kernels::adiabat;

/// An ideal gas has one k, so that exp(s / k) can be kept in place of s.
HWY_INLINE Real kept_entropy(const Gas& gas, Real rho, Real p) {
  return gas.ideal ? exp(gas.inverse_gamma * log(p)) / rho : entropy_of(gas, rho, p);
}
/// Y / D
HWY_INLINE Real per_mass(const Gas& gas, Real kept, Real per_capacity) {
  return gas.ideal ? kept : exp(per_capacity * kept);
}
HWY_INLINE Real per_mass(const Gas& gas, const ConstCells& w, Real per_capacity) {
  return per_mass(gas, kept_entropy(gas, w[0], w[4]), per_capacity);
}

/// D times the change of the entropy per mass, as the conserved variables change by `x`.
HWY_INLINE Real entropy_in(const Gas& gas, const Primitive& w, const Conserved& x) {
  const Real power = lorentz_factor<Series>(w.u) * x.energy - dot(w.u, x.momentum);
  return Series::divide(w.rho * power - enthalpy_of(gas, w.rho, w.p) * x.mass, w.p);
}

HWY_NOINLINE HWY_FLATTEN void keep_entropies(const AdiabatTask& task, const Index begin,
                                             const Index end) {
  const Gas gas{task.gamma};
  const ConstView primitives = task.primitives;
  const View scratch = task.scratch;
  for_each_vector(begin, end, [&](const Index& at) {
    const auto w = cells_at(primitives, at);
    cells_at(scratch, at).set(adiabat::entropy, kept_entropy(gas, w[0], w[4]));
  });
}

/// kept_entropy() of each face's mean state. For an ideal gas it follows from the cells' own, which
/// spares a power. With q = 1 / gamma, and the two pressures p (1 + d) and p (1 - d),
///   p^q = (sum of the cells' p^q) / ((1 + d)^q + (1 - d)^q)
/// A short series in d^2 gives that denominator to rounding, for |d| up to 0.1.
HWY_NOINLINE HWY_FLATTEN void keep_face_entropies(const AdiabatTask& task, int axis) {
  const Gas gas{task.gamma};
  const ConstView primitives = task.primitives, entropies = task.scratch.from(adiabat::entropy);
  const View out = task.scratch.from(adiabat::faces(axis) + adiabat::face_entropy);
  std::array<double, 7> terms{2};
  for (int n = 1; n < std::ssize(terms); ++n) {
    const double q = gas.inverse_gamma - 2 * (n - 1);
    terms[n] = terms[n - 1] * q * (q - 1) / (2 * n * (2 * n - 1));
  }
  for_each_vector({0, 0, 0}, task.cells.tile.faces(axis), [&](const Index& at) {
    const auto above = cells_at(primitives, at), below = above.moved(axis, -1);
    const Real rho = 0.5 * (below[0] + above[0]), p = 0.5 * (below[4] + above[4]);
    if (!gas.ideal) return cells_at(out, at).set(0, kept_entropy(gas, rho, p));
    const Real d2 = square(Series::divide(0.5 * (above[4] - below[4]), p));
    Real factor = terms.back();
#pragma GCC unroll 6
    for (int n = std::ssize(terms) - 2; n >= 0; --n) factor = mul_add(factor, d2, terms[n]);
    const auto kept = cells_at(entropies, at);
    Real value =
        Series::divide(above[0] * kept[0] + below[0] * kept.moved(axis, -1)[0], rho * factor);
    if (const Mask far = d2 > 0.01; any(far)) value = select(far, kept_entropy(gas, rho, p), value);
    cells_at(out, at).set(0, value);
  });
}

/// The weight in I[f] of the cell `n` steps from the one above a face.
HWY_INLINE double mean_weight(const CurvedCells& cells, int n) {
  return cells.stencil.mean[n < 0 ? -1 - n : n];
}

/// From the flux of covariant momentum and of energy at infinity, to the local ones times the area.
/// It must undo the face's own matrix: the heat of a fast, cool fall is a tiny part of its energy.
HWY_INLINE Conserved in_local_frame(const CurvedCells& cells, const Index& at, int axis,
                                    const Conserved& x) {
  Covariant face{0.0, {0.0, 0.0, 0.0}, 0.0, 0.0};
  for (int n = -2; n < 2; ++n) {
    const Covariant cell = covariant(cells_at(cells.metric, at).moved(axis, n), axis);
    const Real weight = mean_weight(cells, n);
    face = {face.area + weight * cell.area, face.momentum + weight * cell.momentum,
            face.energy + weight * cell.energy, face.dragged + weight * cell.dragged};
  }
  const Real3 f{x.momentum.x / face.momentum.x, x.momentum.y / face.momentum.y,
                x.momentum.z / face.momentum.z};
  return {x.mass, face.area * f, face.area * (x.energy - face.dragged * f.z) / face.energy};
}

/// I[area f]
HWY_NOINLINE HWY_FLATTEN Conserved mean_local_flux(const AdiabatTask& task, const Index at,
                                                   int axis) {
  const Gas gas{task.gamma};
  Conserved sum{0.0, {0.0, 0.0, 0.0}, 0.0};
  for (int n = -2; n < 2; ++n) {
    const auto m = cells_at(task.cells.metric, at).moved(axis, n);
    const auto w = load<Primitive>(cells_at(task.primitives, at).moved(axis, n));
    const Conserved f = axis == 0   ? exact_flux<0>(w, gas)
                        : axis == 1 ? exact_flux<1>(w, gas)
                                    : exact_flux<2>(w, gas);
    sum = sum + mean_weight(task.cells, n) * covariant(m, axis).area * f;
  }
  return sum;
}

template <bool flat>
HWY_NOINLINE HWY_FLATTEN void split_along(const AdiabatTask task, int axis) {
  const Gas gas{task.gamma};
  const View faces = task.scratch.from(adiabat::faces(axis));
  for_each_vector({0, 0, 0}, task.cells.tile.faces(axis), [&](const Index& at) {
    const auto out = cells_at(faces, at);
    Conserved x = load<Conserved>(cells_at(task.flux[axis], at)) - load<Conserved>(out);
    if (task.held[axis].data != nullptr) x = x + load<Conserved>(cells_at(task.held[axis], at));
    const Real energy_flux = x.energy + out[4];
    const auto above = load<Primitive>(cells_at(task.primitives, at));
    const auto below = load<Primitive>(cells_at(task.primitives, at).moved(axis, -1));
    const Primitive w{0.5 * (below.rho + above.rho), Real(0.5) * (below.u + above.u),
                      0.5 * (below.p + above.p)};
    Real heat;
    if constexpr (flat) {
      heat = entropy_in(gas, w, x);
    } else {  // only charges cross an axis, and as they are
      const auto m = cells_at(task.cells.metric, at);
      const Mask open = m[metric::area(axis)] > 0.0;
      const Conserved local = in_local_frame(task.cells, at, axis, x);
      heat = select(open, entropy_in(gas, w, local), 0.0);
      const Conserved whole = local + mean_local_flux(task, at, axis);
      store(out, adiabat::local,
            Conserved{whole.mass,
                      {select(open, whole.momentum.x, 0.0), select(open, whole.momentum.y, 0.0),
                       select(open, whole.momentum.z, 0.0)},
                      select(open, whole.energy, energy_flux / m[metric::lapse])});
    }
    out.set(adiabat::mass, x.mass);
    out.set(adiabat::heat, heat);
    out.set(adiabat::repaired, 0.0);
  });
}

void split_flux(const AdiabatTask& task) {
  const Tile& tile = task.cells.tile;
  keep_entropies(task, {-2, 0, 0}, neighbour(tile.cells, 0, 2));
  for (int axis = 0; axis < tile.mesh.dimension; ++axis) {
    if (axis > 0) {
      keep_entropies(task, neighbour({}, axis, -2), neighbour(tile.cells, axis, -tile.cells[axis]));
      keep_entropies(task, neighbour({}, axis, tile.cells[axis]), neighbour(tile.cells, axis, 2));
    }
    (task.cells.flat() ? split_along<true> : split_along<false>)(task, axis);
    keep_face_entropies(task, axis);
  }
}

/// The Lax-Friedrichs flux of the first state's Y, on the face below `at`.
HWY_NOINLINE HWY_FLATTEN Real repaired_flux(const AdiabatTask& task, const Index at, int axis,
                                            Real per_capacity) {
  const Gas gas{task.gamma};
  const auto above = cells_at(task.first, at), below = above.moved(axis, -1);
  const auto sent = [&](const ConstCells& w, double sense) {
    return w[0] * (lorentz_factor(w.vector(1)) + sense * w[1 + axis]);
  };
  const Real upper = per_mass(gas, above, per_capacity), lower = per_mass(gas, below, per_capacity);
  const Real area = task.cells.flat() ? 1.0 : cells_at(task.cells.metric, at)[metric::area(axis)];
  // With the fluid's own flux of mass, which a side may have closed.
  return 0.5 * (lower + upper) * cells_at(task.flux[axis], at)[0] +
         0.25 * area * (lower - upper) * (sent(below, 1) + sent(above, -1));
}

/// What the two faces along an axis bring into the cells.
template <bool flat>
HWY_INLINE Real gain_along(const AdiabatTask& task, const Gas& gas, const Index& at, int axis,
                           Real per_capacity) {
  const Line rho = line_of(cells_at(task.primitives, at), 0, axis);
  const Line u = line_of(cells_at(task.primitives, at), 1 + axis, axis);
  const Line kept = line_of(cells_at(task.scratch, at), adiabat::entropy, axis);
  std::array<Real, 5> exact;
#pragma GCC unroll 5
  for (int n = 0; n < 5; ++n) {
    exact[n] = rho[n - 2] * u[n - 2] * per_mass(gas, kept[n - 2], per_capacity);
    if (flat) continue;
    const auto m = cells_at(task.cells.metric, at).moved(axis, n - 2);
    exact[n] = exact[n] * m[metric::lapse] * m[metric::section + axis];
  }
  const auto [near, far] = task.cells.stencil.mean;
  const auto flux = [&, near = near, far = far](int side) {
    const auto face = cells_at(task.scratch.from(adiabat::faces(axis)), at).moved(axis, side);
    const Real smooth = near * (exact[side + 1] + exact[side + 2]) +
                        far * (exact[side] + exact[side + 3]) +
                        per_mass(gas, face[adiabat::face_entropy], per_capacity) *
                            (face[adiabat::mass] + per_capacity * face[adiabat::heat]);
    const Mask repaired = face[adiabat::repaired] > 0.0;
    if (HWY_LIKELY(!any(repaired))) return smooth;
    return select(repaired, repaired_flux(task, neighbour(at, axis, side), axis, per_capacity),
                  smooth);
  };
  return flux(0) - flux(1);
}

/// What the faces along an axis would bring into the cells if all had one frame.
HWY_INLINE Conserved gain_in_one_frame(const AdiabatTask& task, const Index& at, int axis,
                                       Real boost) {
  const auto face = cells_at(task.scratch.from(adiabat::faces(axis) + adiabat::local), at);
  const auto m = cells_at(task.cells.metric, at);
  Conserved gain = boost * (load<Conserved>(face) - load<Conserved>(face.moved(axis, 1)));
  const Real widening = m.moved(axis, 1)[metric::area(axis)] - m[metric::area(axis)];
  (axis == 0   ? gain.momentum.x
   : axis == 1 ? gain.momentum.y
               : gain.momentum.z) =
      face[1 + axis] - face.moved(axis, 1)[1 + axis] + cells_at(task.primitives, at)[4] * widening;
  return gain;
}

/// What Y gains as the conserved variables change by `x`.
HWY_INLINE Real adiabat_in(const Gas& gas, const ConstCells& w, Real per_capacity,
                           const Conserved& x) {
  return per_mass(gas, w, per_capacity) *
         (x.mass + per_capacity * entropy_in(gas, load<Primitive>(w), x));
}

/// `ideal` is a constant here, as the other gas's unused exponentials would slow the loop.
template <bool flat, bool ideal>
HWY_NOINLINE HWY_FLATTEN void carry_on(const AdiabatTask task) {
  const Gas gas{task.gamma, ideal};
  const CurvedCells& cells = task.cells;
  const CellShape shape(cells.tile.mesh);
  for_each_vector({0, 0, 0}, cells.tile.cells, [&](const Index& at) {
    const auto first = cells_at(task.first, at);
    const Real per_capacity = inverse_capacity(gas, first[0], first[4]);
    Real gain = 0.0;
    Conserved in_one_frame{0.0, {0.0, 0.0, 0.0}, 0.0};
    for (int axis = 0; axis < cells.tile.mesh.dimension; ++axis) {
      const Real factor = flat                   ? shape.area_per_volume(axis)
                          : axis == cells.across ? cells_at(cells.metric, at)[metric::boost]
                                                 : 1.0;
      gain += factor * gain_along<flat>(task, gas, at, axis, per_capacity);
      if (!flat) in_one_frame = in_one_frame + gain_in_one_frame(task, at, axis, factor);
    }
    if (!flat) {
      gain = (gain - adiabat_in(gas, cells_at(task.primitives, at), per_capacity, in_one_frame)) /
             cells_at(cells.metric, at)[metric::volume];
    }
    const auto y = cells_at(task.adiabat, at);
    const Real before =
        task.opens ? first[0] * lorentz_factor(first.vector(1)) * per_mass(gas, first, per_capacity)
                   : y[0];
    y.set(0, before + task.span * gain);
  });
}

void carry_adiabat(const AdiabatTask& task) {
  const bool flat = task.cells.flat();
  if (Gas{task.gamma}.ideal) return (flat ? carry_on<true, true> : carry_on<false, true>)(task);
  (flat ? carry_on<true, false> : carry_on<false, false>)(task);
}

HWY_FLATTEN void feed_adiabat(double gamma, Index cells, ConstView first, ConstView primitives,
                              ConstView rates, double span, View adiabat) {
  const Gas gas{gamma};
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    const Real per_capacity = inverse_capacity(gas, cells_at(first, at)[0], cells_at(first, at)[4]);
    const auto x = load<Conserved>(cells_at(rates, at));
    const auto y = cells_at(adiabat, at);
    y.set(0, y[0] + span * adiabat_in(gas, cells_at(primitives, at), per_capacity, x));
  });
}

HWY_FLATTEN void spare_flooded(double gamma, Index cells, ConstView primitives, ConstView rates,
                               double dt, View adiabat) {
  const Gas gas{gamma};
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    const auto w = load<Primitive>(cells_at(primitives, at));
    const auto x = load<Conserved>(cells_at(rates, at));
    const Real change =
        max(abs(x.mass), inverse_capacity(gas, w.rho, w.p) * abs(entropy_in(gas, w, x)));
    const auto y = cells_at(adiabat, at);
    y.set(0, select(dt * change > tuning::flooding * w.rho * lorentz_factor<Series>(w.u), largest,
                    y[0]));
  });
}

HWY_FLATTEN void share_heat(const kernels::SharingTask& task) {
  const std::array gases{task.physics.ion.gas(), task.physics.electron.gas()};
  for_each_vector({0, 0, 0}, task.cells, [&](const Index& at) {
    const auto start = cells_at(task.start, at);
    std::array<Real3, 2> u;
    std::array<Real, 2> lorentz, held, made, number;
    for (const int s : {0, 1}) {
      const Gas& gas = gases[s];
      const auto first = cells_at(task.first.from(slot::fluid(s)), at);
      const auto w = load<Primitive>(cells_at(task.solution, at), slot::fluid(s));
      const Real mass = start[slot::fluid(s)], y = cells_at(task.adiabats, at)[s];
      const Real loss =
          log(y / mass) / inverse_capacity(gas, first[0], first[4]) - entropy_of(gas, w.rho, w.p);
      const Real adiabatic = select(y > 0.0, w.rho * compressed(gas, w.p / w.rho, loss), 0.0);
      u[s] = w.u;
      lorentz[s] = lorentz_factor(w.u);
      held[s] = lorentz[s] * w.p / pressure_per_heat(gas, w.rho, w.p);
      made[s] = held[s] - lorentz[s] * adiabatic / pressure_per_heat(gas, w.rho, adiabatic);
      number[s] = std::abs(task.physics.species(s).charge_to_mass) * mass;
    }
    // So that a trace species gets a trace.
    const Real wanted = cells_at(task.share, at)[0];
    const Real share = wanted * number[1] / (wanted * number[1] + (1.0 - wanted) * number[0]);
    const Real relative = lorentz[0] * lorentz[1] - dot(u[0], u[1]);
    constexpr double most = 0.9;  // of a species' heat
    const Real moved = clamp(share * made[0] - (1.0 - share) * made[1], -most * held[1] / relative,
                             most * held[0] / relative);
    // That is the same heat in the frames of both, and the totals don't change.
    const Real weight = moved / (1.0 + relative);
    const Conserved gift{0.0, weight * (u[0] + u[1]), weight * (lorentz[0] + lorentz[1])};
    const auto y = cells_at(task.adiabats, at);
    const Mask spared = (cells_at(task.failed, at)[0] > 0.0) | (max(y[0], y[1]) > 0.5 * largest);
    const std::array parts{gift.momentum.x, gift.momentum.y, gift.momentum.z, gift.energy};
    for (int v = 0; v < 4; ++v) {
      const Real part = select(spared, 0.0, parts[v]);
      start.set(slot::ion + 1 + v, start[slot::ion + 1 + v] - part);
      start.set(slot::electron + 1 + v, start[slot::electron + 1 + v] + part);
    }
  });
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

RELPLASMA_KERNEL(split_flux);
RELPLASMA_KERNEL(carry_adiabat);
RELPLASMA_KERNEL(feed_adiabat);
RELPLASMA_KERNEL(spare_flooded);
RELPLASMA_KERNEL(share_heat);

}  // namespace relplasma
#endif
