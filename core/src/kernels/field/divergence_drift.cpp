#include "kernels/field/divergence_drift.hpp"

#include "kernels/cell_shape.hpp"
#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/field/divergence_drift.cpp"
#include <hwy/foreach_target.h>

#include "kernels/metric_lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

HWY_INLINE Real3 bulk_velocity(const ConstCells& w) {
  const Real3 ion = w.vector(slot::ion + 1), electron = w.vector(slot::electron + 1);
  const Real mass = w[slot::ion] * lorentz_factor<Series>(ion) +
                    w[slot::electron] * lorentz_factor<Series>(electron);
  return Series::divide(1.0, mass) * (w[slot::ion] * ion + w[slot::electron] * electron);
}

/// The drift would feed a resonance, unless friction damps that.
HWY_INLINE Real share_of_drift(const Physics& physics, Real dt, const ConstCells& w) {
  const Real resonant = resonance(tuning::gauss_drift, physics, dt, w);
  if (physics.resistivity == 0 || !any(resonant > 0.0)) return 1.0 - resonant;
  const Real damping = physics.resistivity * dt * frequency2(physics, w) / sqrt(least_lorentz2(w));
  return 1.0 - resonant * max(1.0 - 1 / tuning::damped_resonance * damping, 0.0);
}

HWY_FLATTEN void drift_gauss_error(const kernels::GaussDriftTask& given) {
  const kernels::GaussDriftTask task = given;
  const CurvedCells& cells = task.cells;
  const CellShape shape(cells.tile.mesh);
  const auto [x, y, z] = task.open;
  const Vec3 along{std::max(y, z), std::max(x, z), std::max(x, y)};
  for_each_vector({0, 0, 0}, cells.tile.cells, [&](const Index& at) {
    const auto w = cells_at(task.primitives, at);
    const auto gauss = cells_at(task.gauss, at);
    const Real lapse = or_one(cells.lapse(), at);
    // Where the fluids hardly feel each other, the error is a charge that is none of theirs.
    Real width = 0.0;
    for (int axis = 0; axis < cells.tile.mesh.dimension; ++axis) {
      width = max(width, cells.flat() ? shape.width(axis)
                                      : cells_at(cells.metric, at)[metric::width + axis]);
    }
    const Real coupled = square(square(width) * frequency2(task.physics, w));
    const Real3 flow = lapse * (coupled / (coupled + tuning::least_coupling)) *
                       share_of_drift(task.physics, task.dt * lapse, w) * bulk_velocity(w);
    const std::array v{along.x * flow.x, along.y * flow.y, along.z * flow.z};
    // What is there in the middle of the step, as in Lax and Wendroff's scheme.
    Real error = gauss[0];
    for (int axis = 0; axis < cells.tile.mesh.dimension; ++axis) {
      if (along[axis] == 0) continue;
      const Real pace = cells.flat() ? shape.area_per_volume(axis) * v[axis]
                                     : v[axis] / cells_at(cells.metric, at)[metric::width + axis];
      error -= task.dt / 4 * pace * (gauss.moved(axis, 1)[0] - gauss.moved(axis, -1)[0]);
    }
    const Real3 current = error * Real3{v[0], v[1], v[2]};
    cells_at(task.rates, at).set(0, Real(task.physics.kappa) * current);
    if (task.gauss_share.data == nullptr) return;
    // The plasma feels this current as much as it feels the charge.
    cells_at(task.momentum, at)
        .set(0, (1.0 - cells_at(task.gauss_share, at)[0]) * cross(current, w.vector(slot::b)));
  });
}

/// Adding 0 could change the sign of a zero, in cells that another tiling would skip.
HWY_INLINE void add_where(Mask chosen, const Cells<double>& out, int first, const Real3& more) {
  const Real3 old = out.vector(first);
  out.set(first, Real3{select(chosen, old.x + more.x, old.x), select(chosen, old.y + more.y, old.y),
                       select(chosen, old.z + more.z, old.z)});
}

template <int dimension, bool curved>
HWY_NOINLINE HWY_FLATTEN double drift_in(const kernels::MonopoleDriftTask& task) {
  const Tile& tile = task.cells.tile;
  const CellStencils along = CellShape(tile.mesh).along_axes<CellStencil>(task.cells.stencil);
  const double per_kappa = 1 / task.kappa;
  Real power = 0.0;
  for_each_vector({0, 0, 0}, tile.cells, [&](const Index& at) {
    const Real x = hn::LoadU(Tag{}, task.near[0] + at[0]);
    const double y = task.near[1][at[1]], z = task.near[2][at[2]];
    const Mask near = x + (y + z) > 0.0;
    if (!any(near)) return;
    const auto w = cells_at(task.primitives, at);
    const auto m = cells_at(curved ? task.cells.metric : task.primitives, at);
    const auto divergence_of = [&](const ConstView& vector) {
      if constexpr (curved) return divergence(along[0], dimension, m, cells_at(vector, at));
      return divergence(along, dimension, cells_at(vector, at), 0);
    };
    const Real whole = divergence_of(task.primitives.from(slot::b));
    const Real error = task.absorbed.data != nullptr ? whole - divergence_of(task.absorbed) : whole;
    const Real3 v = (curved ? m[metric::lapse] : 1.0) * bulk_velocity(w);
    // Unlike the electric error, this one does not yet move with a dragged frame.
    const Real turning = curved ? m[metric::drag] * m[metric::scale + 2] : 0.0;
    const Real3 change = Real(-1.0) * Real3{std::max(y, z) * v.x * error, max(x, z) * v.y * error,
                                            max(x, y) * (v.z * error + turning * whole)};
    add_where(near, cells_at(task.rates, at), 0, change);
    if (task.totals.data == nullptr) return;
    // The plasma feels no monopole.
    const Real energy = per_kappa * dot(w.vector(slot::b), change);
    const Real3 momentum = Real(per_kappa) * cross(w.vector(slot::e), change);
    const auto totals = cells_at(task.totals, at);
    totals.set(0, select(near, totals[0] + energy, totals[0]));
    add_where(near, totals, 1, momentum);
    power += select(
        first_lanes(tile.cells[0] - at[0]),
        curved ? m[metric::share] * (m[metric::lapse] * energy + turning * momentum.z) : energy,
        0.0);
  });
  return sum_of_lanes(power);
}

double drift_monopoles(const kernels::MonopoleDriftTask& task) {
  return with_constant<1>(task.cells.tile.mesh.dimension, [&](auto dimension) {
    return (task.cells.flat() ? drift_in<dimension(), false> : drift_in<dimension(), true>)(task);
  });
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

RELPLASMA_KERNEL(drift_gauss_error);
RELPLASMA_KERNEL(drift_monopoles);

}  // namespace relplasma
#endif
