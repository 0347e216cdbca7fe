#include "kernels/fluid/totals.hpp"

#include "kernels/cell_shape.hpp"
#include "kernels/dispatch.hpp"
#include "kernels/tuning.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fluid/totals.cpp"
#include <hwy/foreach_target.h>

#include "kernels/metric_lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::FaceFluxes;

HWY_FLATTEN void open_totals(double kappa, const Index cells, const ConstView conserved, int debt,
                             const View out) {
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    const auto u = cells_at(conserved, at);
    const FourVector held = held_totals(u, kappa);
    cells_at(out, at).set(0, held.energy + u[debt]);
    cells_at(out, at).set(1, held.momentum);
  });
}

HWY_FLATTEN void close_totals(double kappa, const Index cells, const ConstView energy,
                              const View conserved, int debt) {
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    const auto u = cells_at(conserved, at);
    const Real left = cells_at(energy, at)[0] - held_totals(u, kappa).energy;
    const Real spare = max(left, 0.0) / (u[slot::ion] + u[slot::electron]);
    for (const int first : {slot::ion, slot::electron})
      u.set(first + 4, u[first + 4] + spare * u[first]);
    u.set(debt, min(left, 0.0));
  });
}

HWY_FLATTEN void set_gauss_share(const Physics& physics, double dt, const Index cells,
                                 const ConstView primitives, const ConstView lapse,
                                 const View out) {
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    cells_at(out, at).set(0, 1.0 - resonance(tuning::gauss_force, physics, dt * or_one(lapse, at),
                                             cells_at(primitives, at)));
  });
}

HWY_INLINE void store_totals(const Cells<double>& out, const Cells<const double>& fluids,
                             Real weight, const FourVector& field) {
  out.set(0, fluids[slot::ion + 4] + fluids[slot::electron + 4] + weight * field.energy);
  out.set(1, fluids.vector(slot::ion + 1) + fluids.vector(slot::electron + 1) +
                 weight * field.momentum);
}

/// Adds `weight` times the field's energy and momentum for both fields that `of` makes of each
/// component along `axis`.
template <auto of>
HWY_INLINE void add_loss(FourVector& sum, double weight, const Cells<const double>& state,
                         int axis) {
  std::array<std::array<Real, 2>, 6> d;
#pragma GCC unroll 6
  for (int v = 0; v < 6; ++v) d[v] = of(line_of(state, slot::b + v, axis));
  const auto fields = [&](int n) {
    return Fields{{d[0][n], d[1][n], d[2][n]}, {d[3][n], d[4][n], d[5][n]}};
  };
  const auto [b0, e0] = fields(0);
  const auto [b1, e1] = fields(1);
  sum = {sum.energy + 0.5 * weight * ((dot(b0, b0) + dot(e0, e0)) + (dot(b1, b1) + dot(e1, e1))),
         sum.momentum + Real(weight) * (cross(e0, b0) + cross(e1, b1))};
}

template <int dimension, bool has_low_orders>
HWY_NOINLINE HWY_FLATTEN void field_cells(const kernels::FieldTotalsTask task) {
  const CellShape shape(task.tile.mesh);
  const auto along = shape.along_axes<CellStencil>(task.stencil);
  const std::array<double, 3> orders = kernels::damping_orders(task.stencil);
  const Real inverse_kappa = 1 / task.kappa;
  for_each_vector({0, 0, 0}, task.tile.cells, [&](const Index& at) {
    const auto w = cells_at(task.primitives, at);
    const auto rates = cells_at(task.field_rates, at);
    Real div_e = divergence(along, dimension, w, slot::e);
    if (task.external.data != nullptr)
      div_e -= divergence(along, dimension, cells_at(task.external, at), 0);
    const Fields q = fields_of(w);
    FourVector sum = share_change(q, {rates.vector(0), rates.vector(3)});
    sum.momentum = sum.momentum + (cells_at(task.gauss_share, at)[0] * div_e) * q.e;
#pragma GCC unroll 3
    for (int axis = 0; axis < dimension; ++axis) {
      const double scale = shape.area_per_volume(axis);
      add_loss<third_differences<>>(sum, scale * orders[2], w, axis);
      if constexpr (!has_low_orders) continue;
      add_loss<first_differences<>>(sum, scale * orders[0], w, axis);
      add_loss<second_difference<>>(sum, -2 * scale * orders[1], w, axis);
    }
    store_totals(cells_at(task.out, at), cells_at(task.fluid_rates, at), inverse_kappa, sum);
  });
}

void field_total_rates(const kernels::FieldTotalsTask& task) {
  const auto orders = kernels::damping_orders(task.stencil);
  with_constant<1>(task.tile.mesh.dimension, [&](auto dimension) {
    if (std::abs(orders[0]) + std::abs(orders[1]) > 1e-15)
      return field_cells<dimension(), true>(task);
    field_cells<dimension(), false>(task);
  });
}

HWY_FLATTEN void debt_fluxes(const Tile& tile, const ConstView debt, const ConstView lapse,
                             const kernels::FluidFluxes& fluids, const FaceFluxes& more_mass,
                             const FaceFluxes& out) {
  for (int axis = 0; axis < tile.mesh.dimension; ++axis) {
    const ConstView ion = fluids[0][axis];
    const ConstView electron = fluids[1][axis];
    const ConstView more = more_mass[axis];
    const View flux = out[axis];
    for_each_vector({0, 0, 0}, tile.faces(axis), [&](const Index& at) {
      Real mass = cells_at(ion, at)[0] + cells_at(electron, at)[0];
      if (more.data != nullptr) mass += cells_at(more, at)[0];
      const auto upwind = [&](const ConstView& view) {
        const auto above = cells_at(view, at);
        return select(mass > 0.0, above.moved(axis, -1)[0], above[0]);
      };
      const Real carried = mass * upwind(debt);
      cells_at(flux, at).set(0, lapse.data != nullptr ? carried * upwind(lapse) : carried);
    });
  }
}

HWY_FLATTEN void total_rates(double kappa, const Index cells, const ConstView primitives,
                             const ConstView rates, const View out) {
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    const auto f = cells_at(rates, at);
    const FourVector field = share_change(fields_of(cells_at(primitives, at)), fields_of(f));
    store_totals(cells_at(out, at), f, 1 / kappa, field);
  });
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

RELPLASMA_KERNEL(open_totals);
RELPLASMA_KERNEL(close_totals);
RELPLASMA_KERNEL(set_gauss_share);
RELPLASMA_KERNEL(field_total_rates);
RELPLASMA_KERNEL(debt_fluxes);
RELPLASMA_KERNEL(total_rates);

}  // namespace relplasma
#endif
