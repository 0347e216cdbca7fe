#include "kernels/field/curved_field.hpp"

#include "kernels/dispatch.hpp"
#include "kernels/field/axis_field.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/field/curved_field.cpp"
#include <hwy/foreach_target.h>

#include "kernels/metric_lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::CurvedFieldTask;

/// Variables of the scratch space, without the background field. Where the mesh has no z, the third
/// fluxes are damped times H_3, or a fast flow along an axis would be unstable; so the two
/// third components have weights of their own, and their true fluxes lie between those. Where it
/// has, the first twelve serve for all.
namespace form {
enum : int { lines, damped = 6, weights = 10, third = 13, count = 16 };
static_assert(count == kernels::curved_field_scratch);
}  // namespace form

HWY_INLINE Real3 times(const Real3& a, const Real3& b) { return {a.x * b.x, a.y * b.y, a.z * b.z}; }

/// A mesh with z has no frame dragging. One component at a time, which the processor's prefetching
/// can follow.
HWY_NOINLINE HWY_FLATTEN void prepare_forms_with_z(const CurvedFieldTask& task, const Index begin,
                                                   const Index end) {
  const ConstView metrics = task.cells.metric, vacuum = task.cells.vacuum,
                  primitives = task.primitives;
  const bool cartesian = task.cells.cartesian;
  const View scratch = task.scratch;
#pragma GCC unroll 3
  for (int k = 0; k < 3; ++k) {
    for_each_vector(begin, end, [&](const Index& at) {
      const auto w = cells_at(primitives, at);
      const auto out = cells_at(scratch, at);
      const Real b =
          vacuum.data != nullptr ? w[slot::b + k] - cells_at(vacuum, at)[k] : w[slot::b + k];
      const Real e = w[slot::e + k];
      Extent size = extent_at(metrics, cartesian, at);
      const Real length = size.lapse * part(size.width, k), section = part(size.section, k);
      out.set(form::lines + k, length * b);
      out.set(form::lines + 3 + k, length * e);
      out.set(form::damped + k, section * b);
      out.set(form::damped + 3 + k, section * e);
    });
  }
}

HWY_NOINLINE HWY_FLATTEN void prepare_forms(const CurvedFieldTask& task, const Index begin,
                                            const Index end) {
  if (task.cells.tile.mesh.dimension == 3) return prepare_forms_with_z(task, begin, end);
  const ConstView metrics = task.cells.metric, vacuum = task.cells.vacuum,
                  primitives = task.primitives;
  const View scratch = task.scratch;
  for_each_vector(begin, end, [&](const Index& at) {
    const auto m = cells_at(metrics, at);
    const auto out = cells_at(scratch, at);
    fetch_ahead(m, metric::width, 3);
    fetch_ahead(m, metric::section + 2, 1);
    fetch_ahead(cells_at(primitives, at), slot::b, 6);
    fetch_ahead(out, 0, form::count);
    const Fields q = fields_of(cells_at(primitives, at));
    const Real3 b = vacuum.data != nullptr ? q.b - cells_at(vacuum, at).vector(0) : q.b;
    const Real3 section = m.vector(metric::section),
                length = m[metric::lapse] * m.vector(metric::width);
    const Real3 magnetic = times(section, b), electric = times(section, q.e);
    const Real3 swept = m[metric::drag] * times(section, q.b);
    const Real3 h = times(length, b) + m[metric::drag] * Real3{-electric.y, electric.x, 0.0};
    const Real3 e = times(length, q.e) + Real3{swept.y, -swept.x, 0.0};
    const Real c = m[metric::scale + 2];
    const Real third = m[metric::lapse];
    out.set(form::lines, h);
    out.set(form::lines + 3, e);
    out.set(form::damped, Real3{magnetic.x, magnetic.y, c * magnetic.z});
    out.set(form::damped + 3, Real3{electric.x, electric.y, c * electric.z});
    out.set(form::weights + 2, third * b.z);
    out.set(form::weights + 5, third * q.e.z);
    out.set(form::third, magnetic.z);
    out.set(form::third + 1, electric.z);
  });
}

/// A line's values around a cell, once they have been loaded.
struct Loaded {
  std::array<Real, 2 * FaceStencil::reach + 1> values;

  HWY_INLINE explicit Loaded(const Line& f) : values{f[-3], f[-2], f[-1], f[0], f[1], f[2], f[3]} {}
  HWY_INLINE Real operator[](int offset) const { return values[FaceStencil::reach + offset]; }
};

/// Adds `weight` times what the damping takes from the field, for both differences that `of` makes
/// of a line. `use(v, line)` gets each damped one.
template <bool has_z, class Of, class Use>
HWY_INLINE void add_loss(FourVector& sum, double weight, const ConstCells& forms, int axis,
                         const Of& of, const Use& use) {
  std::array<std::array<Real, 2>, 6> d;
  Real energy = 0.0;
#pragma GCC unroll 6
  for (int v = 0; v < 6; ++v) {
    const Loaded damped(line_of(forms, form::damped + v, axis));
    use(v, damped);
    const auto q = of(damped),
               u = of(line_of(forms, (has_z || v % 3 < 2 ? form::lines : form::weights) + v, axis));
    energy += u[0] * q[0] + u[1] * q[1];
    d[v] = has_z || v % 3 < 2 ? q : of(line_of(forms, form::third + v / 3, axis));
  }
  const auto flow = [&](int n) {
    return cross({d[3][n], d[4][n], d[5][n]}, {d[0][n], d[1][n], d[2][n]});
  };
  sum = {sum.energy + 0.5 * weight * energy, sum.momentum + Real(weight) * (flow(0) + flow(1))};
}

template <bool has_z>
HWY_NOINLINE void add_loss_of_low_orders(FourVector& loss, const CurvedCells& cells,
                                         const std::array<double, 3>& orders,
                                         const ConstCells forms) {
  const auto nothing = [](int, const Loaded&) {};
  for (int axis = 0; axis < cells.tile.mesh.dimension; ++axis) {
    add_loss<has_z>(
        loss, cells.speeds[axis] * orders[0], forms, axis,
        [](const auto& f) { return first_differences(f); }, nothing);
    add_loss<has_z>(
        loss, -2 * cells.speeds[axis] * orders[1], forms, axis,
        [](const auto& f) { return second_difference(f); }, nothing);
  }
}

template <int dimension>
HWY_NOINLINE HWY_FLATTEN double field_rates_in(const CurvedFieldTask task) {
  const CurvedCells& cells = task.cells;
  const CellStencil unit(cells.stencil, 1);
  std::array<CellStencil, dimension> damper;
  for (int axis = 0; axis < dimension; ++axis)
    damper[axis] = {cells.stencil, 1 / cells.speeds[axis]};
  const std::array<double, 3> orders = kernels::damping_orders(cells.stencil);
  const bool has_low_orders = std::abs(orders[0]) + std::abs(orders[1]) > 1e-15;
  const ConstView scratch = task.scratch;
  Real stored = 0.0;
  for_each_vector({0, 0, 0}, cells.tile.cells, [&](const Index& at) {
    const auto m = cells_at(cells.metric, at);
    const auto forms = cells_at(scratch, at);
    if (!cells.cartesian) fetch_ahead(m, metric::volume, 1);
    fetch_ahead(cells_at(task.rates, at), 0, 6);
    const Real per_c = dimension == 3 ? 1.0 : 1.0 / m[metric::scale + 2];
    std::array<Real, 6> rate;
    FourVector loss{0.0, {0.0, 0.0, 0.0}};
    Real charge = 0.0;
#pragma GCC unroll 3
    for (int axis = 0; axis < dimension; ++axis) {
      add_loss<dimension == 3>(
          loss, cells.speeds[axis] * orders[2], forms, axis,
          [](const auto& f) { return third_differences(f); },
          [&](int v, const Loaded& damped) {
            const Real damping = damper[axis].damping(damped);
            rate[v] = axis == 0 ? damping : rate[v] + damping;
            if (v == 3 + axis) charge += unit.derivative(damped);
          });
    }
    for (const int v : {2, 5}) rate[v] = per_c * rate[v];
#pragma GCC unroll 3
    for (int axis = 0; axis < dimension; ++axis) {
      const int next = (axis + 1) % 3, last = (axis + 2) % 3;
      const auto derivative = [&](int v) { return unit.derivative(line_of(forms, v, axis)); };
      rate[next] += derivative(form::lines + 3 + last);
      rate[last] -= derivative(form::lines + 3 + next);
      rate[3 + next] -= derivative(form::lines + last);
      rate[3 + last] += derivative(form::lines + next);
    }
    const Real drag = dimension == 3 ? 0.0 : m[metric::drag];
    rate[5] -= drag * charge;
    const Extent size = extent_at(cells.metric, cells.cartesian, at);
    const Real per_volume = 1.0 / size.volume;
    const Real3 per_section = per_volume * size.width;
    const Fields change{times(per_section, {rate[0], rate[1], rate[2]}),
                        times(per_section, {rate[3], rate[4], rate[5]})};
    cells_at(task.rates, at).set(0, change.b);
    cells_at(task.rates, at).set(3, change.e);
    const Real lapse = size.lapse;
    if (cells.vacuum.data != nullptr) {
      stored += select(
          first_lanes(cells.tile.cells[0] - at[0]),
          m[metric::share] * lapse * dot(cells_at(cells.vacuum, at).vector(0), change.b), 0.0);
    }
    if (task.gauss_share.data == nullptr) return;

    fetch_ahead(cells_at(task.gauss_share, at), 0, 1);
    fetch_ahead(cells_at(task.totals, at), 0, 4);
    Real div_e = per_volume * charge;
    if (task.external.data != nullptr)
      div_e -= divergence(unit, dimension, m, cells_at(task.external, at));
    const Fields q = fields_of(cells_at(task.primitives, at));
    const FourVector own = share_change(q, change);
    if (HWY_UNLIKELY(has_low_orders)) {
      FourVector all = loss;
      add_loss_of_low_orders<dimension == 3>(all, cells, orders, forms);
      loss = all;
    }
    const Real3 momentum = own.momentum +
                           (cells_at(task.gauss_share, at)[0] * lapse * div_e) * q.e +
                           per_volume * times(per_volume * size.section, loss.momentum);
    const Real energy = own.energy + per_volume / lapse * (loss.energy - drag * loss.momentum.z);
    cells_at(task.totals, at).set(0, 1 / task.kappa * energy);
    cells_at(task.totals, at).set(1, Real(1 / task.kappa) * momentum);
  });
  return sum_of_lanes(stored) / task.kappa;
}

kernels::FieldGain curved_field_rates(const CurvedFieldTask& task) {
  constexpr int reach = FaceStencil::reach;
  const Index cells = task.cells.tile.cells;
  const int dimension = task.cells.tile.mesh.dimension;
  prepare_forms(task, {-reach, 0, 0}, neighbour(cells, 0, reach));
  for (int axis = 1; axis < dimension; ++axis) {
    prepare_forms(task, neighbour({}, axis, -reach), neighbour(cells, axis, -cells[axis]));
    prepare_forms(task, neighbour({}, axis, cells[axis]), neighbour(cells, axis, reach));
  }
  if (dimension == 2 && task.cells.across >= 0 && cells[task.cells.across] < reach)
    prepare_forms(task, {-reach, -reach, 0}, {cells[0] + reach, cells[1] + reach, 1});
  const View lines = task.scratch.from(form::lines);
  const double held = kernels::hold_flux_on_axis(task, lines, task.scratch.from(form::damped));
  const double stored =
      with_constant<1>(dimension, [&](auto count) { return field_rates_in<count()>(task); });
  return {held + stored + kernels::bear_force_on_axis(task, lines), stored};
}

/// The background field's integral along the cells of a line.
struct BackgroundLine {
  Line lapse, width, field;

  HWY_INLINE Real operator[](int n) const { return lapse[n] * width[n] * field[n]; }
};

// The damping of E does not conserve the momentum E x B_0 either, since B_0 is not damped.
HWY_FLATTEN void background_force(const CurvedFieldTask& task, const View out) {
  const CurvedCells& cells = task.cells;
  const int dimension = cells.tile.mesh.dimension;
  const CellStencil unit(cells.stencil, 1);
  for_each_vector({0, 0, 0}, cells.tile.cells, [&](const Index& at) {
    const auto m = cells_at(cells.metric, at), vacuum = cells_at(cells.vacuum, at);
    const auto forms = cells_at(ConstView(task.scratch), at);
    std::array<Real, 3> curl{0.0, 0.0, 0.0}, damping = curl;
    for (int axis = 0; axis < dimension; ++axis) {
      const auto derivative = [&](int k) {
        return unit.derivative(BackgroundLine{line_of(m, metric::lapse, axis),
                                              line_of(m, metric::width + k, axis),
                                              line_of(vacuum, k, axis)});
      };
      const int next = (axis + 1) % 3, last = (axis + 2) % 3;
      curl[next] -= derivative(last);
      curl[last] += derivative(next);
      for (int k = 0; k < 3; ++k)
        damping[k] += cells.speeds[axis] * unit.damping(line_of(forms, form::damped + 3 + k, axis));
    }
    if (dimension < 3) damping[2] = damping[2] / m[metric::scale + 2];
    const Real3 per_section = 1 / task.kappa / m[metric::volume] * m.vector(metric::width);
    const Real3 b = fields_of(cells_at(task.primitives, at)).b;
    cells_at(out, at).set(
        0, cross(times(per_section, {curl[0], curl[1], curl[2]}), b) -
               cross(times(per_section, {damping[0], damping[1], damping[2]}), vacuum.vector(0)));
  });
}

HWY_FLATTEN void curved_total_rates(const CurvedCells& cells, const ConstView fluids,
                                    const ConstView field, const kernels::FaceFluxes& debt,
                                    const View out) {
  for_each_vector({0, 0, 0}, cells.tile.cells, [&](const Index& at) {
    const auto m = cells_at(cells.metric, at);
    Real gain = 0.0;
    for (int axis = 0; axis < cells.tile.mesh.dimension; ++axis) {
      const auto below = cells_at(debt[axis], at);
      gain +=
          (axis == cells.across ? m[metric::boost] : 1.0) * (below[0] - below.moved(axis, 1)[0]);
    }
    const Conserved both = load<Conserved>(cells_at(fluids, at), slot::ion) +
                           load<Conserved>(cells_at(fluids, at), slot::electron);
    const Extent size = extent_at(cells.metric, cells.cartesian, at);
    cells_at(out, at).set(0,
                          both.energy + cells_at(field, at)[0] + gain / (size.volume * size.lapse));
    cells_at(out, at).set(1, both.momentum + cells_at(field, at).vector(1));
  });
}

HWY_FLATTEN double integrate_energy(const CurvedCells& cells, const ConstView energy,
                                    const ConstView momentum) {
  Real sum = 0.0;
  for_each_vector({0, 0, 0}, cells.tile.cells, [&](const Index& at) {
    const auto m = cells_at(cells.metric, at);
    Real far = m[metric::lapse] * cells_at(energy, at)[0];
    if (momentum.data != nullptr)
      far += m[metric::drag] * m[metric::scale + 2] * cells_at(momentum, at)[0];
    sum += select(first_lanes(cells.tile.cells[0] - at[0]), m[metric::share] * far, 0.0);
  });
  return sum_of_lanes(sum);
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

RELPLASMA_KERNEL(curved_field_rates);
RELPLASMA_KERNEL(background_force);
RELPLASMA_KERNEL(curved_total_rates);
RELPLASMA_KERNEL(integrate_energy);

kernels::FieldForms kernels::field_forms(const CurvedFieldTask& task, int axis) {
  namespace form = HWY_NAMESPACE::form;
  return {task.scratch.from(form::lines), task.scratch.from(form::damped),
          task.scratch.from(task.cells.tile.mesh.dimension == 3 ? form::lines : form::weights),
          task.cells.speeds[axis]};
}

}  // namespace relplasma
#endif
