// The state on vectors of cells: a fluid's variables and inertia, and the totals with the field.
// Compiled again for each Highway target.
#if defined(RELPLASMA_KERNELS_STATE_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_KERNELS_STATE_HPP
#undef RELPLASMA_KERNELS_STATE_HPP
#else
#define RELPLASMA_KERNELS_STATE_HPP
#endif

#include <limits>
#include <span>

#include "kernels/gas_lanes.hpp"
#include "kernels/tuning.hpp"
#include "relplasma/simd/roots.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

inline constexpr double epsilon = std::numeric_limits<double>::epsilon();
inline constexpr double largest = std::numeric_limits<double>::max();

/// A Newton step this small, relative to rho h, leaves an error of about its square.
inline constexpr double newton_tolerance = 2e-7;

/// A power of 4 near a cell's density. The iterations take up to the eighth power of a density,
/// which overflows in physical units; dividing by this one first is exact.
struct Unit {
  Real field, per_field;
  Real density, per_density;
};

HWY_INLINE Unit unit_near(Real density) {
  const hn::RebindToUnsigned<Tag> bits;
  const auto half = hn::ShiftLeft<52>(hn::ShiftRight<53>(hn::BitCast(bits, density.raw)));
  const Real root = hn::BitCast(Tag{}, hn::Add(half, hn::Set(bits, std::uint64_t{512} << 52)));
  const Real inverse = hn::BitCast(Tag{}, hn::Sub(hn::Set(bits, std::uint64_t{1534} << 52), half));
  return {root, inverse, root * root, inverse * inverse};
}

struct Primitive {
  Real rho;
  Real3 u;
  Real p;
};

struct Conserved {
  Real mass;
  Real3 momentum;
  Real energy;
};

HWY_INLINE Conserved operator*(Real factor, const Conserved& u) {
  return {factor * u.mass, factor * u.momentum, factor * u.energy};
}

HWY_INLINE Conserved operator+(const Conserved& a, const Conserved& b) {
  return {a.mass + b.mass, a.momentum + b.momentum, a.energy + b.energy};
}
HWY_INLINE Conserved operator-(const Conserved& a, const Conserved& b) {
  return {a.mass - b.mass, a.momentum - b.momentum, a.energy - b.energy};
}

/// `Five` is Primitive or Conserved.
template <class Five, class T>
HWY_INLINE Five load(const Cells<T>& cells, int first = 0) {
  return {cells[first], cells.vector(first + 1), cells[first + 4]};
}

template <class Five>
HWY_INLINE void store(const Cells<double>& cells, int first, const Five& value) {
  const auto& [head, vector, tail] = value;
  cells.set(first, head);
  cells.set(first + 1, vector);
  cells.set(first + 4, tail);
}

/// Prefetches the first `count` variables.
template <class T>
HWY_INLINE void prefetch(const Cells<T>& cells, int count = slot::extra) {
  for (int v = 0; v < count; ++v) __builtin_prefetch(cells.view.at(v, 0, 0, 0), 0, 2);
}

/// Sets one variable to 1 in the lanes given.
HWY_INLINE void flag(const Cells<double>& cells, Mask where) {
  cells.set(0, select(where, 1.0, cells[0]));
}

template <class Math = Divider>
HWY_INLINE Real lorentz_factor(const Real3& u) {
  return Math::root(1.0 + dot(u, u)).value;
}

template <class Math = Divider>
HWY_INLINE Conserved to_conserved(const Primitive& w, const Gas& gas) {
  const Real lorentz = lorentz_factor<Math>(w.u);
  const Real inertia = enthalpy_of(gas, w.rho, w.p) * lorentz;
  return {w.rho * lorentz, inertia * w.u, inertia * lorentz - w.p};
}

/// The square of the plasma frequency.
HWY_INLINE Real frequency2(const Physics& physics, const Cells<const double>& w) {
  const auto of = [&](const Species& species, int s) {
    return square(species.charge_to_mass * w[s]) / enthalpy_of(species.gas(), w[s], w[s + 4]);
  };
  return physics.kappa * (of(physics.ion, slot::ion) + of(physics.electron, slot::electron));
}

/// The square of the slower species' Lorentz factor.
HWY_INLINE Real least_lorentz2(const Cells<const double>& w) {
  const Real3 ion = w.vector(slot::ion + 1), electron = w.vector(slot::electron + 1);
  return 1.0 + min(dot(ion, ion), dot(electron, electron));
}

/// How far a cell is inside a window of resonance, from 0 to 1.
HWY_INLINE Real resonance(const tuning::Resonance& window, const Physics& physics, Real dt,
                          const Cells<const double>& w) {
  const Real lorentz2 = least_lorentz2(w);
  const Mask fast = lorentz2 > window.speed.from * window.speed.from;
  if (HWY_LIKELY(!any(fast))) return 0.0;
  const auto past = [](const tuning::Resonance::Edge& edge, Real x, double sense) {
    return edge.from == edge.to ? select(sense * (x - edge.from) > 0.0, 1.0, 0.0)
                                : clamp(1 / (edge.to - edge.from) * (x - edge.from), 0.0, 1.0);
  };
  const Real lorentz = sqrt(lorentz2);
  const Real phase = dt * sqrt(frequency2(physics, w)) / lorentz;
  return select(fast,
                past(window.speed, lorentz, 1) * past(window.slower, phase, 1) *
                    past(window.faster, phase, -1),
                0.0);
}

HWY_INLINE Real squared_momentum(const Conserved& u) {
  const Real3& m = u.momentum;
  return mul_add(m.x, m.x, mul_add(m.y, m.y, m.z * m.z));
}

/// energy^2 - D^2 - |m|^2, rounded alike in every kernel, so that all agree on admissibility.
HWY_INLINE Real excess(const Conserved& u) {
  return mul_add(u.energy, u.energy, -mul_add(u.mass, u.mass, squared_momentum(u)));
}

HWY_INLINE Mask admissible(const Conserved& u) {
  const Real margin = excess(u);
  return (u.mass > 0.0) & (u.energy > 0.0) & (margin > 0.0) & (margin < largest);
}

struct FourVector {
  Real energy;
  Real3 momentum;
};

struct Fields {
  Real3 b, e;
};

template <class T>
HWY_INLINE Fields fields_of(const Cells<T>& state) {
  return {state.vector(slot::b), state.vector(slot::e)};
}

/// kappa times the change of the field's energy and momentum as `q` changes by `k`.
HWY_INLINE FourVector share_change(const Fields& q, const Fields& k) {
  return {dot(q.b, k.b) + dot(q.e, k.e), cross(q.e, k.b) + cross(k.e, q.b)};
}

/// What the fluids and the field of a conserved state hold together.
template <class T>
HWY_INLINE FourVector held_totals(const Cells<T>& state, double kappa) {
  const auto [b, e] = fields_of(state);
  return {
      (state[slot::ion + 4] + state[slot::electron + 4]) + 0.5 / kappa * (dot(b, b) + dot(e, e)),
      (state.vector(slot::ion + 1) + state.vector(slot::electron + 1)) +
          Real(1 / kappa) * cross(e, b)};
}

/// The inertia w = rho h Gamma^2 of a fluid on its own is the one root above |m| of
///   A w + (1 - A) |m|^2 / w + B D sqrt(1 - |m|^2 / w^2) - energy,
/// where A and B are the factors of the EnergyLaw.
struct InertiaStep {
  Real residual;  ///< times w
  Real step;      ///< Newton's, to be subtracted
  Real margin;    ///< w^2 - |m|^2
};

template <class Math = Divider>
HWY_INLINE InertiaStep inertia_step(Real w, Real mass, Real m2, Real energy, const Gas& gas) {
  const Real margin = w * w - m2;
  const Real root = Math::root(margin).value;
  Real residual, slope;
  if (HWY_LIKELY(gas.ideal)) {  // then B is 1 - A
    residual = w * (gas.inverse_gamma * w - energy) + gas.inverse_k * (m2 + mass * root);
    slope = root * gas.inverse_gamma * w * w + gas.inverse_k * m2 * (mass - root);
  } else {
    const auto [a, b] = energy_law(gas, mass, root);
    residual = w * (a * w - energy) + ((1.0 - a) * m2 + b * mass * root);
    slope = root * a * w * w + m2 * (b * mass - (1.0 - a) * root);
  }
  return {residual, residual * w * root / slope, margin};
}

/// Calls `solve(span<Work>)` until every vector of `cells` has been in a batch. It sets each Work's
/// `at`, its first cell, and `inside`, the lanes that are cells. An iteration is a long chain of
/// dependent operations; taking each short phase over a batch lets a processor overlap several.
template <class Work, int size, class Solve>
HWY_INLINE void for_each_batch(const Index cells, const Solve& solve) {
  std::array<Work, size> works;
  Index next{0, 0, 0};
  while (next[2] < cells[2]) {
    std::size_t count = 0;
    for (; count < size && next[2] < cells[2]; ++count) {
      works[count].at = next;
      works[count].inside = first_lanes(cells[0] - next[0]);
      next[0] += lanes;
      if (next[0] < cells[0]) continue;
      next = next[1] + 1 < cells[1] ? Index{0, next[1] + 1, next[2]} : Index{0, 0, next[2] + 1};
    }
    solve(std::span(works.data(), count));
  }
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
