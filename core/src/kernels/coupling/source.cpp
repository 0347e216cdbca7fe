#include "kernels/coupling/source.hpp"

#include <cmath>

#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/coupling/source.cpp"
#include <hwy/foreach_target.h>

#include "kernels/coupling/friction.hpp"
#include "kernels/metric_lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

HWY_INLINE Real resistivity_at(const Physics& physics, const ConstView& given, const Index& at) {
  return given.data != nullptr ? cells_at(given, at)[0] : Real(physics.resistivity);
}

template <bool has_totals>
HWY_NOINLINE HWY_FLATTEN void add_source_with(const kernels::CouplingTask& task) {
  const Physics physics = task.physics;
  const ConstView resistivity = task.resistivity;
  const Coupling c = coupling(physics, 1, task.electron_heat_share);
  for_each_vector({0, 0, 0}, task.cells, [&](const Index& at) {
    const auto in = cells_at(task.primitives, at);
    const auto out = cells_at(task.rates, at);
    const Real3 b = in.vector(slot::b);
    const Real3 e = in.vector(slot::e);
    Motion<Real> m;
    Both<Real> mass, power;
    Both<Real3> current, force;
    for (const int s : {0, 1}) {
      const auto w = load<Primitive>(in, slot::fluid(s));
      m.lorentz[s] = lorentz_factor(w.u);
      m.inverse_lorentz[s] = 1.0 / m.lorentz[s];
      m.v[s] = m.inverse_lorentz[s] * w.u;
      mass[s] = w.rho * m.lorentz[s];
      current[s] = (c.r[s] * w.rho) * w.u;
      force[s] = (c.r[s] * mass[s]) * e + cross(current[s], b);
      power[s] = dot(current[s], e);
    }
    if (physics.resistivity > 0 || resistivity.data != nullptr) {
      m.slip = m.v[0] - m.v[1];
      const Real resting =
          resting_drag(c, resistivity_at(physics, resistivity, at), mass[0], mass[1]);
      const Drag<Real> drag = implied_friction<has_totals>(c, mass, resting, m).drag;
      const Real3 friction = drag_force(drag, m);
      force = {force[0] + friction, force[1] - friction};
      power = {power[0] - drag.skew, power[1] + drag.skew};
    }
    const Real lapse = or_one(task.lapse, at);
    for (const int s : {0, 1}) {
      out.set(slot::fluid(s) + 1, out.vector(slot::fluid(s) + 1) + lapse * force[s]);
      out.set(slot::fluid(s) + 4, out[slot::fluid(s) + 4] + lapse * power[s]);
    }
    out.set(slot::e, out.vector(slot::e) - (c.kappa * lapse) * (current[0] + current[1]));
    if (!has_totals) return;
    const Real psi = cells_at(task.gauss_share, at)[0];
    Real charge = (1.0 - psi) * (c.r[0] * mass[0] + c.r[1] * mass[1]);
    if (task.background.data != nullptr) charge -= psi * cells_at(task.background, at)[0];
    const auto total = cells_at(task.total_momentum, at);
    total.set(0, total.vector(0) + (lapse * charge) * e);
  });
}

void add_source(const kernels::CouplingTask& task) {
  if (task.total_momentum.data != nullptr) return add_source_with<true>(task);
  add_source_with<false>(task);
}

HWY_FLATTEN SourceRates fastest_rates(const Physics& physics, const Index cells,
                                      const ConstView primitives, const ConstView resistivity) {
  const Coupling c = coupling(physics, 1);
  Real most_omega2 = 0.0;
  Real most_friction = 0.0;
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    const auto in = cells_at(primitives, at);
    Real plasma = 0.0;
    Real gyro = 0.0;
    for (const int s : {0, 1}) {
      const auto w = load<Primitive>(in, slot::fluid(s));
      const Real r_over_h = c.r[s] * w.rho / enthalpy_of(c.gas[s], w.rho, w.p);
      plasma += c.r[s] * w.rho * r_over_h;
      gyro = max(gyro, square(r_over_h) / (1.0 + dot(w.u, w.u)));
    }
    const Mask inside = first_lanes(cells[0] - at[0]);
    const Real3 b = in.vector(slot::b);
    most_omega2 = max(most_omega2, select(inside, c.kappa * plasma + gyro * dot(b, b), 0.0));
    most_friction =
        max(most_friction, select(inside, resistivity_at(physics, resistivity, at) * plasma, 0.0));
  });
  return {std::sqrt(max_of_lanes(most_omega2)), max_of_lanes(most_friction)};
}

HWY_FLATTEN void set_charge(const Physics& physics, const Index begin, const Index end,
                            const ConstView primitives, const View charge) {
  const Coupling c = coupling(physics, 1);
  for_each_vector(begin, end, [&](const Index& at) {
    const auto mass = [&](int s) {
      const auto w = load<Primitive>(cells_at(primitives, at), slot::fluid(s));
      return w.rho * lorentz_factor(w.u);
    };
    cells_at(charge, at).set(0, c.kappa * c.r[0] * mass(0) + c.kappa * c.r[1] * mass(1));
  });
}

HWY_FLATTEN void set_stiffness(const Physics& physics, double tau, const Index cells,
                               const ConstView primitives, const View stiffness) {
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    const Real x = tau * tau * frequency2(physics, cells_at(primitives, at));
    cells_at(stiffness, at).set(0, x / (1.0 + x));
  });
}

HWY_FLATTEN void add_current(const Physics& physics, double weight, const Tile& tile,
                             const ConstView primitives, const ConstView lapse, const View sum) {
  const double ion = weight * physics.kappa * physics.ion.charge_to_mass;
  const double electron = weight * physics.kappa * physics.electron.charge_to_mass;
  for (int axis = 0; axis < tile.mesh.dimension; ++axis) {
    for_each_vector({0, 0, 0}, tile.cells, [&](const Index& at) {
      const auto w = cells_at(primitives, at);
      const Real current = ion * w[slot::ion] * w[slot::ion + 1 + axis] +
                           electron * w[slot::electron] * w[slot::electron + 1 + axis];
      cells_at(sum, at).set(axis, cells_at(sum, at)[axis] + or_one(lapse, at) * current);
    });
  }
}

HWY_FLATTEN void add_flux_excess(double weight, const Tile& tile, const ConstView primitives,
                                 const std::array<View, 3>& flux, const View sum) {
  for (int axis = 0; axis < tile.mesh.dimension; ++axis) {
    const ConstView faces = flux[axis];
    for_each_vector({0, 0, 0}, tile.cells, [&](const Index& at) {
      const auto w = cells_at(primitives, at);
      const auto below = cells_at(faces, at);
      const Real excess = 0.5 * (below[0] + below.moved(axis, 1)[0]) - w[0] * w[1 + axis];
      cells_at(sum, at).set(axis, cells_at(sum, at)[axis] + weight * excess);
    });
  }
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

RELPLASMA_KERNEL(add_source);
RELPLASMA_KERNEL(fastest_rates);
RELPLASMA_KERNEL(set_charge);
RELPLASMA_KERNEL(set_stiffness);
RELPLASMA_KERNEL(add_current);
RELPLASMA_KERNEL(add_flux_excess);

}  // namespace relplasma
#endif
