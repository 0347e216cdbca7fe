// The implicit stage U = U* + tau S(U) in a cell. D and B don't change. With each species' inertia
// w = rho h Gamma^2 given, and a = tau r D, what is left is linear:
//   (w + a B x) v = m* + a E + tau R,     E = E* - kappa sum a v.
// In a frame with B along z, "B x" is a product with i |B| in the plane across it, so Cramer's rule
// gives both velocities without cancellation at any stiffness.
// Compiled again for each Highway target.
#if defined(RELPLASMA_KERNELS_COUPLED_SYSTEM_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_KERNELS_COUPLED_SYSTEM_HPP
#undef RELPLASMA_KERNELS_COUPLED_SYSTEM_HPP
#else
#define RELPLASMA_KERNELS_COUPLED_SYSTEM_HPP
#endif

#include "kernels/dual.hpp"
#include "kernels/fluid.hpp"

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
  double resistivity;
};

HWY_INLINE Coupling coupling(const Physics& physics, double tau) {
  return {{{{physics.ion.gamma}, {physics.electron.gamma}}},
          {physics.ion.charge_to_mass, physics.electron.charge_to_mass},
          physics.kappa,
          tau,
          physics.resistivity};
}

/// What does not change while Newton's method runs. Vectors are in the mirrored frame.
struct CoupledSystem {
  struct Part {
    Conserved start;
    Real a;
    Real gyro;      ///< a B
    Real plasma;    ///< kappa a^2
    Real3 pushed;   ///< m* + a E*
    Real3 carried;  ///< the part of its velocity's numerator that is free of the other's inertia
  };
  Mirror mirror;
  Both<Part> part;
  Real3 e;
  Real cross_plasma;  ///< kappa a_i a_e
  Real gyro_offset;   ///< the constant in the determinant's imaginary part

  [[nodiscard]] HWY_INLINE Both<Real> masses() const {
    return {part[0].start.mass, part[1].start.mass};
  }
};

/// Sets all but the mirror, which it takes from `system`.
HWY_INLINE void set_up(CoupledSystem& system, const Cells<const double>& start, const Coupling& c) {
  const Mirror mirror = system.mirror;
  const Real3 e = system.e = mirror(start.vector(slot::e));
  Both<CoupledSystem::Part> part;
  for (const int s : {0, 1}) {
    part[s].start = load<Conserved>(start, slot::fluid(s));
    part[s].start.momentum = mirror(part[s].start.momentum);
    part[s].a = c.tau * c.r[s] * part[s].start.mass;
    part[s].gyro = part[s].a * mirror.b;
    part[s].plasma = c.kappa * part[s].a * part[s].a;
    part[s].pushed = part[s].start.momentum + part[s].a * e;
  }
  auto& [ion, electron] = part;
  const Real3 slip = electron.a * ion.start.momentum - ion.a * electron.start.momentum;
  ion.carried = electron.gyro * quarter_turn(ion.pushed) + (c.kappa * electron.a) * slip;
  electron.carried = ion.gyro * quarter_turn(electron.pushed) - (c.kappa * ion.a) * slip;
  system.part[0] = ion;
  system.part[1] = electron;
  system.cross_plasma = c.kappa * ion.a * electron.a;
  system.gyro_offset = system.cross_plasma * (ion.gyro + electron.gyro);
}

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

template <class T, class Friction>
HWY_INLINE void find_motion(Motion<T>& result, const CoupledSystem& system, const Both<T>& w,
                            const Friction& drag) {
  const auto& [ion, electron] = system.part;
  const T along = w[0] * (w[1] + electron.plasma) + ion.plasma * w[1];
  Gyration<T> determinant{along - ion.gyro * electron.gyro,
                          ion.gyro * w[1] + electron.gyro * w[0] + system.gyro_offset, along};
  Both<Triple<T>> top{w[1] * ion.pushed + ion.carried, w[0] * electron.pushed + electron.carried};
  if constexpr (std::is_same_v<Friction, NoDrag>) {
    result.inverse_determinant = inverse(determinant);
  } else {
    const T added = drag[0] * (w[1] + (electron.plasma + system.cross_plasma)) +
                    drag[1] * (w[0] + (ion.plasma + system.cross_plasma));
    determinant = {determinant.re + added,
                   determinant.im + drag[0] * electron.gyro + drag[1] * ion.gyro,
                   determinant.along + added};
    result.inverse_determinant = inverse(determinant);
    const Real3 total = ion.pushed + electron.pushed;
    result.slip = apply(result.inverse_determinant, top[0] - top[1] - drag.skew * total);
    top = {top[0] + drag[1] * total, top[1] + drag[0] * total};
  }
  for (const int s : {0, 1}) {
    const Triple<T> v = result.v[s] = apply(result.inverse_determinant, top[s]);
    const T inverse_lorentz2 = result.inverse_lorentz2[s] = Real(1.0) - dot(v, v);
    result.inverse_lorentz[s] = sqrt(inverse_lorentz2);
    result.lorentz[s] = Real(1.0) / result.inverse_lorentz[s];
  }
}

/// The energy equation of one species, without friction. It is zero at the solution.
template <class T>
HWY_INLINE T energy_residual(const CoupledSystem& system, const Coupling& c, int s, const T& w,
                             const Motion<T>& m) {
  const Conserved& start = system.part[s].start;
  return Real(c.gas[s].inverse_gamma) * w * m.inverse_lorentz2[s] +
         (dot(m.v[s], start.momentum) - start.energy) +
         (c.gas[s].inverse_k * start.mass) * m.inverse_lorentz[s];
}

/// A first guess: the inertia that the species would have without the source, to about 1e-3.
HWY_INLINE Real guess_inertia(const Conserved& u, const Gas& gas) {
  const Real m2 = dot(u.momentum, u.momentum);
  const Real cold = sqrt(u.mass * u.mass + m2);
  const Real energy = max(u.energy, cold);
  const Real low = energy + (gas.gamma - 1) * (energy - cold);
  return clamp(low - inertia_step(low, u.mass, m2, energy, gas).step, low, gas.gamma * energy);
}

/// Stores the primitives that belong to the inertias `w`; says for each species where they are
/// physical. The pressure follows from w, so the stored momentum is w v to rounding.
template <class Friction>
HWY_INLINE Both<Mask> store_solution(const CoupledSystem& system, const Coupling& c,
                                     const Both<Real>& w, const Friction& drag,
                                     const Motion<Real>& m, const Cells<double>& out) {
  Both<Mask> physical;
  for (const int s : {0, 1}) {
    const Real rho = system.part[s].start.mass * m.inverse_lorentz[s];
    const Real p = c.gas[s].inverse_k * (w[s] * m.inverse_lorentz2[s] - rho);
    physical[s] = (rho > 0.0) & (p > 0.0) & (p < largest);
    store(out, slot::fluid(s), Primitive{rho, m.lorentz[s] * system.mirror(m.v[s]), p});
  }

  // E from Cramer's rule too: E* - kappa sum a v would amplify rounding by the stiffness.
  const auto& [ion, electron] = system.part;
  const auto free_of = [&](int s, const Real3& v) {
    return apply(Gyration<Real>{w[s], system.part[s].gyro, w[s]}, v);
  };
  const Real3 held = free_of(0, system.e) - (c.kappa * ion.a) * ion.start.momentum;
  Real3 top = free_of(1, held) - (c.kappa * electron.a) * free_of(0, electron.start.momentum);
  if constexpr (!std::is_same_v<Friction, NoDrag>) {
    top = top + drag[0] * free_of(1, system.e) + drag[1] * free_of(0, system.e) -
          (c.kappa * (ion.a * drag[1] + electron.a * drag[0])) *
              (ion.start.momentum + electron.start.momentum);
  }
  out.set(slot::e, system.mirror(apply(m.inverse_determinant, top)));
  return physical;
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
