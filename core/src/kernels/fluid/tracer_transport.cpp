#include "kernels/fluid/tracer_transport.hpp"

#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fluid/tracer_transport.cpp"
#include <hwy/foreach_target.h>

#include "relplasma/simd/stencil.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::MassFlow;
using kernels::TracerTask;
namespace carrier = kernels::carrier;

/// What turns the mass through a cell's faces into its density.
template <int dimension>
HWY_INLINE std::array<Real, dimension> face_weights(const CurvedCells& cells, const Index& at) {
  std::array<Real, dimension> weights;
  const Real per_volume = cells.flat() ? 1.0 : 1.0 / cells_at(cells.metric, at)[metric::volume];
  for (int axis = 0; axis < dimension; ++axis) {
    weights[axis] =
        axis == cells.across ? per_volume * cells_at(cells.metric, at)[metric::boost] : per_volume;
  }
  return weights;
}

template <class T>
HWY_INLINE Line line_at(const BasicView<T>& view, const Index& at, int variable, int axis) {
  return line_of(cells_at(view, at), variable, axis);
}

HWY_INLINE Real rest_mass(const ConstView& state, const Index& at) {
  return cells_at(state, at)[slot::ion] + cells_at(state, at)[slot::electron];
}

template <int dimension>
HWY_NOINLINE HWY_FLATTEN kernels::CarrierFindings survey_in(const MassFlow flow,
                                                            const ConstView before,
                                                            const ConstView after, bool has_sources,
                                                            const View out) {
  constexpr double rounding = 1e-13;
  const Index cells = flow.cells.tile.cells;
  kernels::CarrierFindings found;
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    const auto weights = face_weights<dimension>(flow.cells, at);
    Real inflow = 0.0, outflow = 0.0;
    for (int axis = 0; axis < dimension; ++axis) {
      const Line mass = line_at(flow.whole, at, axis, axis);
      inflow = mul_add(weights[axis], max(mass[0], 0.0) - min(mass[1], 0.0), inflow);
      outflow = mul_add(weights[axis], max(mass[1], 0.0) - min(mass[0], 0.0), outflow);
    }
    const Real held = rest_mass(before, at);
    const Real moved = (held - outflow) + inflow;
    const Real mass = max(moved, rest_mass(after, at));
    const Mask inside = first_lanes(cells[0] - at[0]);
    const Mask supplied = first_lanes(has_sources ? cells[0] - at[0] : 0) &
                          (mass - moved > rounding * (held + inflow));
    const Mask overdrawn = inside & (outflow > held);
    const auto result = cells_at(out, at);
    result.set(carrier::per_mass, 1.0 / mass);
    result.set(carrier::supplied, select(supplied, mass - moved, 0.0));
    result.set(carrier::overdraft,
               any(overdrawn) ? select(overdrawn, (outflow - held) / outflow, 0.0) : 0.0);
    found.supplied |= any(supplied);
    found.overdrawn |= any(overdrawn);
  });
  return found;
}

kernels::CarrierFindings survey_carrier(const MassFlow& flow, const ConstView& before,
                                        const ConstView& after, bool has_sources, const View& out) {
  return with_constant<1>(flow.cells.tile.mesh.dimension, [&](auto dimension) {
    return survey_in<dimension()>(flow, before, after, has_sources, out);
  });
}

template <int dimension>
HWY_NOINLINE HWY_FLATTEN void courants_in(const MassFlow flow, const ConstView before,
                                          const View out) {
  for_each_vector({0, 0, 0}, flow.cells.tile.cells, [&](const Index& at) {
    const auto weights = face_weights<dimension>(flow.cells, at);
    std::array<Real, dimension> through;
    Real gain = 0.0;
    for (int axis = 0; axis < dimension; ++axis) {
      const Line whole = line_at(flow.whole, at, axis, axis);
      const Line first = line_at(flow.first, at, axis, axis);
      through[axis] = weights[axis] * mul_add(2.0, whole[0] + whole[1], first[0] + first[1]);
      gain = mul_add(weights[axis], first[0] - first[1], gain);
    }
    // The two limits act only at jumps, where this is a mere guess for the limiter to judge.
    const Real held = rest_mass(before, at);
    const Real per_mass = (1.0 / 6) / max(mul_add(1.0 / 3, gain, held), 0.5 * held);
    for (int axis = 0; axis < dimension; ++axis)
      cells_at(out, at).set(axis, clamp(per_mass * through[axis], -1.0, 1.0));
  });
}

void find_courants(const MassFlow& flow, const ConstView& before, const View& out) {
  with_constant<1>(flow.cells.tile.mesh.dimension,
                   [&](auto dimension) { courants_in<dimension()>(flow, before, out); });
}

template <int dimension>
HWY_NOINLINE HWY_FLATTEN void foresee_in(const Index cells, const ConstView courants,
                                         const ConstView tracer, double share,
                                         const kernels::TracerRange range, const View out) {
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    const Real own = cells_at(tracer, at)[0];
    Real change = 0.0;
    for (int axis = 0; axis < dimension; ++axis) {
      const Real courant = cells_at(courants, at)[axis];
      const Line x = line_at(tracer, at, 0, axis);
      change = mul_add(abs(courant), select(courant > 0.0, x[-1], x[1]) - own, change);
    }
    cells_at(out, at).set(0, clamp(mul_add(share, change, own), range.lower, range.upper));
  });
}

void foresee_tracer(const Tile& tile, const ConstView& courants, const ConstView& tracer,
                    double share, kernels::TracerRange range, const View& out) {
  with_constant<1>(tile.mesh.dimension, [&](auto dimension) {
    foresee_in<dimension()>(tile.cells, courants, tracer, share, range, out);
  });
}

/// With X the tracer, M the mass flux, a dot for the change in a step and a prime for that across a
/// cell, the mean flux is M (X + Xdot/2) + (Mdot Xdot - M' X')/12. Taking Xdot after a third of the
/// step brings in the second derivative in time. The last term is there because the values are
/// those at the cells' centres, not their means.
template <int dimension>
HWY_NOINLINE HWY_FLATTEN void corrections_in(const TracerTask task, int axis, const Index faces) {
  for_each_vector({0, 0, 0}, faces, [&](const Index& at) {
    const Line mass = line_at(task.flow.whole, at, axis, axis);
    const Line x = line_at(task.tracer, at, 0, axis);
    const Line early = line_at(task.early, at, 0, axis);
    const Line courant = line_at(task.courants, at, axis, axis);
    const Real jump = x[0] - x[-1];
    const Real to_face =
        1.0 / 6 *
        select(mass[0] > 0.0, (x[-1] - x[-2]) + (jump + jump), (x[0] - x[1]) - (jump + jump));
    Real change = -0.5 * (courant[-1] + courant[0]) * (early[0] - early[-1]);
    for (int n = 1; n < dimension; ++n) {
      const int other = axis + n < dimension ? axis + n : axis + n - dimension;
      const Line sideways = line_at(task.courants, at, other, axis);
      const std::ptrdiff_t step = task.early.stride(other);
      const Line above{early.here + step, early.step}, below{early.here - step, early.step};
      change -=
          0.25 * mul_add(sideways[-1], above[-1] - below[-1], sideways[0] * (above[0] - below[0]));
    }
    const Real rise = mass[0] - cells_at(task.flow.first, at)[axis];
    const Real products = mul_add(4.0 * rise, change, (mass[-1] - mass[1]) * jump);
    cells_at(task.corrections, at)
        .set(axis, mul_add(mass[0], mul_add(0.5, change, to_face), 1.0 / 24 * products));
  });
}

void find_corrections(const TracerTask& task, int axis, const Index& faces) {
  with_constant<1>(task.flow.cells.tile.mesh.dimension,
                   [&](auto dimension) { corrections_in<dimension()>(task, axis, faces); });
}

/// The values that a cell may reach: those around it, and beyond them by the curvature where that
/// is alike in three cells. So a smooth peak is not flattened, and a smeared step does not ring.
struct Room {
  Real least, most;
  Real below = 0.0, above = 0.0;

  HWY_INLINE void include(const Line& x) {
    least = min(least, min(x[-1], x[1]));
    most = max(most, max(x[-1], x[1]));
    const auto bend = [&](int n) { return (x[n + 1] - x[n]) - (x[n] - x[n - 1]); };
    const Real low = min(min(bend(-1), bend(0)), bend(1));
    const Real high = max(max(bend(-1), bend(0)), bend(1));
    below += max(low - 0.5 * high, 0.0);
    above += max(0.5 * low - high, 0.0);
  }
};

template <int dimension>
HWY_NOINLINE HWY_FLATTEN void upwind_in(const TracerTask task) {
  for_each_vector({0, 0, 0}, task.flow.cells.tile.cells, [&](const Index& at) {
    const auto weights = face_weights<dimension>(task.flow.cells, at);
    const Real own = cells_at(task.tracer, at)[0];
    Real change = cells_at(task.added, at)[0], gains = 0.0, losses = 0.0;
    Room room{own, own};
    for (int axis = 0; axis < dimension; ++axis) {
      const Line mass = line_at(task.flow.whole, at, axis, axis);
      const Line x = line_at(task.tracer, at, 0, axis);
      const Line leaving = line_at(task.leaving, at, 0, axis);
      const auto brought = [&](Real inflow, int from) {
        return inflow * select(inflow > 0.0, (x[from] - own) + leaving[from], leaving[0]);
      };
      change = mul_add(weights[axis], brought(mass[0], -1) + brought(-mass[1], 1), change);
      const Line extra = line_at(task.corrections, at, axis, axis);
      gains = mul_add(weights[axis], max(extra[0], 0.0) - min(extra[1], 0.0), gains);
      losses = mul_add(weights[axis], max(extra[1], 0.0) - min(extra[0], 0.0), losses);
      room.include(x);
    }
    const Real per_mass = cells_at(task.carrier, at)[carrier::per_mass];
    const Real upwind = mul_add(per_mass, change, own);
    const auto share = [&](Real space, Real wanted) {
      const Real free = max(space, 0.0), asked = per_mass * wanted;
      return select(asked > free, free / asked, 1.0);
    };
    const auto allowed = cells_at(task.allowed, at);
    allowed.set(0, share(min(room.most + room.above, task.range.upper) - upwind, gains));
    allowed.set(1, share(upwind - max(room.least - room.below, task.range.lower), losses));
    cells_at(task.out, at).set(0, upwind);
  });
}

void step_upwind(const TracerTask& task) {
  with_constant<1>(task.flow.cells.tile.mesh.dimension,
                   [&](auto dimension) { upwind_in<dimension()>(task); });
}

template <int dimension>
HWY_NOINLINE HWY_FLATTEN void correct_in(const TracerTask task) {
  for_each_vector({0, 0, 0}, task.flow.cells.tile.cells, [&](const Index& at) {
    const auto weights = face_weights<dimension>(task.flow.cells, at);
    Real change = 0.0;
    for (int axis = 0; axis < dimension; ++axis) {
      const Line extra = line_at(task.corrections, at, axis, axis);
      const Line takes = line_at(task.allowed, at, 0, axis);
      const Line gives = line_at(task.allowed, at, 1, axis);
      const auto limited = [&](int face) {
        return extra[face] * select(extra[face] > 0.0, min(gives[face - 1], takes[face]),
                                    min(takes[face - 1], gives[face]));
      };
      change = mul_add(weights[axis], limited(0) - limited(1), change);
    }
    const auto out = cells_at(task.out, at);
    const Real value = mul_add(cells_at(task.carrier, at)[carrier::per_mass], change, out[0]);
    // Only rounding can have left the range.
    out.set(0, clamp(value, task.range.lower, task.range.upper));
  });
}

void add_corrections(const TracerTask& task) {
  with_constant<1>(task.flow.cells.tile.mesh.dimension,
                   [&](auto dimension) { correct_in<dimension()>(task); });
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

RELPLASMA_KERNEL(survey_carrier);
RELPLASMA_KERNEL(find_courants);
RELPLASMA_KERNEL(foresee_tracer);
RELPLASMA_KERNEL(find_corrections);
RELPLASMA_KERNEL(step_upwind);
RELPLASMA_KERNEL(add_corrections);

}  // namespace relplasma
#endif
