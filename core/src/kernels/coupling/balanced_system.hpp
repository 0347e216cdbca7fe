// The implicit stage that keeps total momentum and energy. What the totals hold beyond the fluids
// and the field is a remainder, which the species share by their masses phi:
//   P = remainder of momentum - psi tau rho_c E,                          a force
//   Q = remainder of energy + |E - E*|^2 / (2 kappa) - sum phi v . P,     the heat
// Heat is only ever added, so the pressure stays positive at any magnetisation. A negative Q is the
// debt, which later heat repays.
// Compiled again for each Highway target.
#if defined(RELPLASMA_KERNELS_BALANCED_SYSTEM_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_KERNELS_BALANCED_SYSTEM_HPP
#undef RELPLASMA_KERNELS_BALANCED_SYSTEM_HPP
#else
#define RELPLASMA_KERNELS_BALANCED_SYSTEM_HPP
#endif

#include "kernels/coupling/coupled_system.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

struct BalancedSystem : CoupledSystem {
  static constexpr bool balanced = true;
  using Math = Series;

  FourVector rest;
  Both<Real> share;
  Real inverse_mass;
  Real charge;        ///< psi tau (rho_c + rho_b)
  Real background;    ///< that, less tau rho_c: the charge whose force the totals lose
  Both<Real3> given;  ///< m* with its share of the remainder
  Both<Real> sway;    ///< for heat_slope()

  // With friction, the species' large and opposite forces must cancel exactly: the totals would
  // turn their rounding into a slip, and that into a current. So these come from closed forms.
  Real net_push;        ///< kappa times the sum of the species' coefficients of E
  Real3 pushed;         ///< the sum of the parts'
  Real3 carried_apart;  ///< the ions' `carried`, less the electrons'

  [[nodiscard]] HWY_INLINE const Real3& momentum(int s) const { return given[s]; }
  [[nodiscard]] HWY_INLINE const Real3& total_pushed() const { return pushed; }
  /// a_i drag[1] + a_e drag[0].
  template <class T>
  [[nodiscard]] HWY_INLINE T dragged_charge(const Drag<T>& drag) const {
    return (part[0].a + part[1].a) * drag.mean + (0.5 * (part[1].a - part[0].a)) * drag.skew;
  }

  template <bool resistive>
  HWY_INLINE void set_up(const StageInput& in, const Coupling& c) {
    const FourVector held = held_totals(in.start, c.kappa);
    const Real scale = c.progress * unit.per_density;
    rest = {scale * (in.start[in.totals] - held.energy),
            mirror(scale * (in.start.vector(in.totals + 1) - held.momentum))};
    turn<resistive>(in, c);
    inverse_mass = 1.0 / (part[0].start.mass + part[1].start.mass);
    for (const int s : {0, 1}) {
      share[s] = inverse_mass * part[s].start.mass;
      given[s] = part[s].start.momentum + share[s] * rest.momentum;
    }
    background = in.gauss_share * (c.tau * (in.lapse * unit.per_field * in.background)) +
                 (in.gauss_share - 1.0) * (part[0].a + part[1].a);
    charge = (part[0].a + part[1].a) + background;
    // E's coefficient is a - phi charge, here without its cancellation.
    const Real apart = share[1] * part[0].a - share[0] * part[1].a;
    const Both<Real> push{apart - share[0] * background, -apart - share[1] * background};
    couple(c, push, given);
    if constexpr (resistive) {
      net_push = -c.kappa * background;
      pushed = (given[0] + given[1]) - background * e;
      const Real3 turned = part[1].a * given[0] - part[0].a * given[1] + (apart * charge) * e;
      carried_apart = b() * quarter_turn(turned) + (c.kappa * (part[0].a + part[1].a)) *
                                                       (push[1] * given[0] - push[0] * given[1]);
    }
    gyro_offset = -c.kappa * background * part[0].a * part[1].gyro;
    sway = {-c.kappa * push[1] * apart, c.kappa * push[0] * apart};
  }
};

template <class T>
struct Gift {
  Triple<T> e;
  Triple<T> flow;  ///< sum phi v
  Triple<T> force;
  T heat;
};

template <class T, class Friction>
HWY_INLINE void find_gift(Gift<T>& gift, const BalancedSystem& system, const Coupling& c,
                          const Both<T>& w, const Friction& drag, const Motion<T>& m) {
  gift.e = find_field(system, c, w, drag, m);
  gift.flow = system.share[0] * m.v[0] + system.share[1] * m.v[1];
  gift.force = system.rest.momentum - system.charge * gift.e;
  const Triple<T> change = gift.e - system.e;
  gift.heat =
      system.rest.energy + Real(0.5 / c.kappa) * dot(change, change) - dot(gift.flow, gift.force);
}

/// The derivative of Q by one species' inertia, at a fixed drag.
template <class Friction>
HWY_INLINE Real heat_slope(const BalancedSystem& system, const Coupling& c, int s,
                           const Both<Real>& w, const Friction& drag, const Motion<Real>& m,
                           const Gift<Real>& gift) {
  const Real3 by_field = (gift.e - system.e) + (c.kappa * system.charge) * gift.flow;
  const Real3 u = apply(m.inverse_determinant, m.v[s]);
  const Real3 y = apply(Gyration<Real>{w[1 - s], system.part[1 - s].gyro, w[1 - s]}, u);
  Real slope = dot(system.part[s].a * by_field + system.share[s] * gift.force, y) +
               system.sway[s] * dot(gift.force, u);
  if constexpr (!std::is_same_v<Friction, NoDrag>) {
    const Real dragged_mass = system.share[0] * drag[1] + system.share[1] * drag[0];
    slope += dot(system.dragged_charge(drag) * by_field + dragged_mass * gift.force, u);
  }
  return slope;
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
