// The implicit stage U = U* + tau S(U) in a cell. D and B don't change. With each species' inertia
// w = rho h Gamma^2 given, and a = tau r D, what is left is linear:
//   (w + a B x) v = m* + a E + tau R,     E = E* - kappa sum a v.
// In a frame with B along z, "B x" is a product with i |B| in the plane across it, so Cramer's rule
// gives both velocities without cancellation at any stiffness. balanced_system.hpp adds to this.
// Compiled again for each Highway target.
#if defined(RELPLASMA_KERNELS_COUPLED_SYSTEM_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_KERNELS_COUPLED_SYSTEM_HPP
#undef RELPLASMA_KERNELS_COUPLED_SYSTEM_HPP
#else
#define RELPLASMA_KERNELS_COUPLED_SYSTEM_HPP
#endif

#include <cmath>
#include <optional>

#include "kernels/coupling/dual.hpp"
#include "kernels/state.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

/// Ions first, then electrons.
template <class T>
using Both = std::array<T, 2>;

/// An operator that commutes with rotations about z: re + i im in the plane, `along` on the axis.
template <class T>
struct Gyration {
  T re, im, along;
};

template <class A, class B>
HWY_INLINE auto apply(const Gyration<A>& g, const Triple<B>& v) {
  return Triple<decltype(g.re * v.x)>{g.re * v.x - g.im * v.y, g.re * v.y + g.im * v.x,
                                      g.along * v.z};
}

template <class T>
HWY_INLINE Gyration<T> inverse(const Gyration<T>& g) {
  const T scale = Real(1.0) / (g.re * g.re + g.im * g.im);
  return {scale * g.re, Real(-1.0) * scale * g.im, Real(1.0) / g.along};
}

HWY_INLINE Gyration<Real> transposed(const Gyration<Real>& g) { return {g.re, -g.im, g.along}; }

/// z x v.
HWY_INLINE Real3 quarter_turn(const Real3& v) { return {-v.y, v.x, 0.0}; }

/// The Householder reflection that puts B on the z axis. It is its own inverse.
struct Mirror {
  Real3 normal;
  Real scale;
  Real b;  ///< Bz in the mirrored frame

  HWY_INLINE Real3 operator()(const Real3& v) const {
    return v - (scale * dot(normal, v)) * normal;
  }
};

HWY_INLINE Mirror mirror_along(const Real3& b) {
  const Real b2 = dot(b, b);
  const Real size = copysign(sqrt(b2), b.z);
  // Below this, 1 / B^2 would overflow; such a field exerts no force that a double can show.
  const Real scale = select(b2 > 1e-290, 1.0 / (b2 + size * b.z), 0.0);
  return {{b.x, b.y, b.z + size}, scale, size};
}

struct Coupling {
  Both<Gas> gas;
  Both<double> r;
  double kappa;
  double tau;
  double imbalance = 0;       ///< lambda of the friction
  Both<double> weight{1, 1};  ///< in proportion to r^2, likewise
  bool shares_heat = false;   ///< the friction has a given split of its heat
  double progress = 1;        ///< below 1 while continuation() works its way up to the real stage
};

HWY_INLINE Coupling coupling(const Physics& physics, double tau,
                             std::optional<double> electron_heat_share = {}) {
  const Both<double> r{physics.ion.charge_to_mass, physics.electron.charge_to_mass};
  Coupling c{{{{physics.ion.gamma}, {physics.electron.gamma}}}, r, physics.kappa, tau};
  // Otherwise there is no friction, and these factors must stay finite.
  if (physics.opposite_charges()) {
    c.imbalance = (r[0] + r[1]) / (r[0] - r[1]);
    for (const int s : {0, 1}) c.weight[s] = std::ldexp(r[s] * r[s], -2 * std::ilogb(r[0]));
  }
  c.shares_heat = electron_heat_share.has_value();
  if (electron_heat_share) c.imbalance = 2 * *electron_heat_share - 1;
  return c;
}

/// The mean drag between fluids at rest.
HWY_INLINE Real resting_drag(const Coupling& c, Real resistivity, Real ion_mass,
                             Real electron_mass) {
  return -c.tau * resistivity * c.r[0] * c.r[1] * ion_mass * electron_mass;
}

/// What the stage is given in a vector of cells.
struct StageInput {
  Cells<const double> start;
  Real resistivity;
  Real background;   ///< a fixed charge density
  Real gauss_share;  ///< psi
  int totals;        ///< where `start` has the total energy and momentum
  Real lapse;        ///< a factor on tau
};

/// What does not change while Newton's method runs: in the cell's unit, and in the mirrored frame.
struct CoupledSystem {
  static constexpr bool balanced = false;
  using Math = Divider;

  struct Part {
    Conserved start;
    Real a;
    Real gyro;      ///< a B
    Real plasma;    ///< kappa a^2
    Real cross;     ///< kappa a, times the other's a
    Real3 pushed;   ///< m* + a E*
    Real3 carried;  ///< the part of its velocity's numerator that is free of the other's inertia
  };
  Unit unit;
  Mirror mirror;
  Both<Part> part;
  Real3 e;
  Real gyro_offset;  ///< the constant in the determinant's imaginary part
  Real friction;     ///< resting_drag()

  [[nodiscard]] HWY_INLINE Both<Real> masses() const {
    return {part[0].start.mass, part[1].start.mass};
  }
  /// The momentum that the linear system starts from.
  [[nodiscard]] HWY_INLINE const Real3& momentum(int s) const { return part[s].start.momentum; }
  [[nodiscard]] HWY_INLINE Real3 total_pushed() const { return part[0].pushed + part[1].pushed; }
  [[nodiscard]] HWY_INLINE Real b() const { return unit.per_field * mirror.b; }

  /// Sets the unit, the mirror and the fluids, which are not mirrored yet.
  HWY_INLINE void read(const Cells<const double>& start) {
    unit = unit_near(start[slot::ion] + start[slot::electron]);
    mirror = mirror_along(start.vector(slot::b));
    for (const int s : {0, 1})
      part[s].start = unit.per_density * load<Conserved>(start, slot::fluid(s));
  }

  /// Once after read(): sets all the rest.
  template <bool resistive>
  HWY_INLINE void set_up(const StageInput& in, const Coupling& c) {
    turn<resistive>(in, c);
    couple(c, {part[0].a, part[1].a}, {momentum(0), momentum(1)});
    part[1].cross = part[0].cross;
    gyro_offset = part[0].cross * (part[0].gyro + part[1].gyro);
  }

 protected:
  template <bool resistive>
  HWY_INLINE void turn(const StageInput& in, const Coupling& c) {
    e = mirror(unit.per_field * in.start.vector(slot::e));
    for (const int s : {0, 1}) {
      part[s].start.momentum = mirror(part[s].start.momentum);
      part[s].a = c.tau * c.r[s] * (in.lapse * unit.field * part[s].start.mass);
      part[s].gyro = part[s].a * (unit.per_field * mirror.b);
    }
    if constexpr (resistive)
      friction =
          resting_drag(c, in.lapse * in.resistivity, in.start[slot::ion], part[1].start.mass);
  }

  /// For momenta that start from `m` and gain `push` times E.
  HWY_INLINE void couple(const Coupling& c, const Both<Real> push, const Both<Real3> m) {
    for (const int s : {0, 1}) {
      part[s].plasma = c.kappa * push[s] * part[s].a;
      part[s].cross = c.kappa * push[s] * part[1 - s].a;
      part[s].pushed = m[s] + push[s] * e;
    }
    auto& [ion, electron] = part;
    const Real3 slip = push[1] * m[0] - push[0] * m[1];
    ion.carried = electron.gyro * quarter_turn(ion.pushed) + (c.kappa * electron.a) * slip;
    electron.carried = ion.gyro * quarter_turn(electron.pushed) - (c.kappa * ion.a) * slip;
  }
};

/// The friction on the ions is tau R = drag[1] v_e - drag[0] v_i, and tau R^0 = -skew.
template <class T>
struct Drag {
  T mean;
  T skew;  ///< drag[0] - drag[1], kept apart because it is tiny beside a stiff `mean`

  HWY_INLINE T operator[](int s) const { return mean + Real(s == 0 ? 0.5 : -0.5) * skew; }
};

/// Stands for a drag of zero, and leaves its terms out at compile time.
struct NoDrag {};

template <class T>
struct Motion {
  Gyration<T> inverse_determinant;
  Both<Triple<T>> v;
  Triple<T> slip;            ///< v_i - v_e without cancellation; set only with a drag
  Both<T> inverse_lorentz2;  ///< not positive where a fluid outruns light
  Both<T> inverse_lorentz;
  Both<T> lorentz;
};

/// The first half of find_motion(), which ends in a long wait for its divisions.
template <class T, class System, class Friction>
HWY_INLINE void invert_system(Motion<T>& result, const System& system, const Both<T>& w,
                              const Friction& drag) {
  const auto& [ion, electron] = system.part;
  const T along = w[0] * (w[1] + electron.plasma) + ion.plasma * w[1];
  Gyration<T> determinant{along - ion.gyro * electron.gyro,
                          ion.gyro * w[1] + electron.gyro * w[0] + system.gyro_offset, along};
  if constexpr (!std::is_same_v<Friction, NoDrag> && System::balanced) {
    const T charge = system.dragged_charge(drag);
    const T added = drag[0] * w[1] + drag[1] * w[0] + system.net_push * charge;
    determinant = {determinant.re + added, determinant.im + system.b() * charge,
                   determinant.along + added};
  } else if constexpr (!std::is_same_v<Friction, NoDrag>) {
    const T added = drag[0] * (w[1] + (electron.plasma + ion.cross)) +
                    drag[1] * (w[0] + (ion.plasma + electron.cross));
    determinant = {determinant.re + added,
                   determinant.im + drag[0] * electron.gyro + drag[1] * ion.gyro,
                   determinant.along + added};
  }
  result.inverse_determinant = inverse(determinant);
}

template <class T, class System, class Friction>
HWY_INLINE void find_motion(Motion<T>& result, const System& system, const Both<T>& w,
                            const Friction& drag) {
  const auto& [ion, electron] = system.part;
  Both<Triple<T>> top{w[1] * ion.pushed + ion.carried, w[0] * electron.pushed + electron.carried};
  if constexpr (!std::is_same_v<Friction, NoDrag>) {
    const Real3 total = system.total_pushed();
    Triple<T> apart = top[0] - top[1];
    if constexpr (System::balanced)
      apart = w[1] * total - (w[0] + w[1]) * electron.pushed + system.carried_apart;
    result.slip = apply(result.inverse_determinant, apart - drag.skew * total);
    top = {top[0] + drag[1] * total, top[1] + drag[0] * total};
  }
  for (const int s : {0, 1}) {
    const Triple<T> v = result.v[s] = apply(result.inverse_determinant, top[s]);
    const T inverse_lorentz2 = result.inverse_lorentz2[s] = Real(1.0) - dot(v, v);
    if constexpr (std::is_same_v<T, Real>) {
      const Root root = System::Math::root(inverse_lorentz2);
      result.inverse_lorentz[s] = root.value;
      result.lorentz[s] = root.inverse;
    } else {
      result.inverse_lorentz[s] = sqrt(inverse_lorentz2);
      result.lorentz[s] = Real(1.0) / result.inverse_lorentz[s];
    }
  }
}

template <class T>
HWY_INLINE EnergyLaw energy_law(const CoupledSystem& system, const Coupling& c, int s, const T& w,
                                const Motion<T>& m) {
  return energy_law(c.gas[s], system.part[s].start.mass,
                    value_of(w) * value_of(m.inverse_lorentz[s]));
}

/// The energy equation of one species, without friction. It is zero at the solution.
template <class T>
HWY_INLINE T energy_residual(const CoupledSystem& system, const EnergyLaw& law, int s, const T& w,
                             const Motion<T>& m) {
  const Conserved& start = system.part[s].start;
  return law.by_enthalpy * w * m.inverse_lorentz2[s] +
         (dot(m.v[s], start.momentum) - start.energy) +
         (law.by_density * start.mass) * m.inverse_lorentz[s];
}
template <class T>
HWY_INLINE T energy_residual(const CoupledSystem& system, const Coupling& c, int s, const T& w,
                             const Motion<T>& m) {
  return energy_residual(system, energy_law(system, c, s, w, m), s, w, m);
}

/// A first guess: the inertia that the species would have without the source, to about 1e-3.
template <class Math>
HWY_INLINE Real guess_inertia(const Conserved& u, const Gas& gas) {
  const Real m2 = dot(u.momentum, u.momentum);
  const Real cold = Math::root(u.mass * u.mass + m2).value;
  const Real energy = max(u.energy, cold);
  const Real low = energy + (gas.softest - 1) * (energy - cold);
  const Real start = gas.ideal ? low : energy + pressure_from_heat(gas, cold, energy - cold);
  return clamp(start - inertia_step<Math>(start, u.mass, m2, energy, gas).step, low,
               gas.stiffest * energy);
}

/// E from Cramer's rule too: E* - kappa sum a v would amplify rounding by the stiffness.
template <class System, class T, class Friction>
HWY_INLINE Triple<T> find_field(const System& system, const Coupling& c, const Both<T>& w,
                                const Friction& drag, const Motion<T>& m) {
  const auto& [ion, electron] = system.part;
  const auto free_of = [&](int s, const auto& v) {
    const Real gyro = system.part[s].gyro;
    return Triple<T>{w[s] * v.x - gyro * v.y, w[s] * v.y + gyro * v.x, w[s] * v.z};
  };
  const Triple<T> held = free_of(0, system.e) - (c.kappa * ion.a) * system.momentum(0);
  Triple<T> top = free_of(1, held) - (c.kappa * electron.a) * free_of(0, system.momentum(1));
  if constexpr (!std::is_same_v<Friction, NoDrag> && System::balanced) {
    const T charge = system.dragged_charge(drag);
    const Real3 given = system.momentum(0) + system.momentum(1);
    top = top + (drag[0] * w[1] + drag[1] * w[0]) * system.e +
          charge * (system.b() * quarter_turn(system.e) - Real(c.kappa) * given);
  } else if constexpr (!std::is_same_v<Friction, NoDrag>) {
    top = top + drag[0] * free_of(1, system.e) + drag[1] * free_of(0, system.e) -
          (Real(c.kappa) * (ion.a * drag[1] + electron.a * drag[0])) *
              (system.momentum(0) + system.momentum(1));
  }
  return apply(m.inverse_determinant, top);
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
