#include "kernels/totals.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/totals.cpp"
#include <hwy/foreach_target.h>

#include "kernels/field_share.hpp"
#include "relplasma/simd/stencil.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::FaceFluxes;

HWY_FLATTEN void open_cells(double kappa, const Index cells, const ConstView conserved, int totals,
                            const View out) {
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    const auto u = cells_at(conserved, at);
    const FourVector held = held_totals(u, kappa);
    cells_at(out, at).set(0, held.energy + u[totals]);
    cells_at(out, at).set(1, held.momentum);
  });
}

HWY_FLATTEN void close_cells(double kappa, const Index cells, const View conserved, int totals) {
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    const auto u = cells_at(conserved, at);
    const Real left = u[totals] - held_totals(u, kappa).energy;
    const Real spare = max(left, 0.0) / (u[slot::ion] + u[slot::electron]);
    for (const int first : {slot::ion, slot::electron})
      u.set(first + 4, u[first + 4] + spare * u[first]);
    u.set(totals, min(left, 0.0));
  });
}

HWY_FLATTEN void debt_cells(const Index cells, const ConstView conserved, int totals,
                            const View primitives) {
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    const auto u = cells_at(conserved, at);
    cells_at(primitives, at).set(totals, u[totals] / (u[slot::ion] + u[slot::electron]));
  });
}

/// 2 kappa times the symmetric two-point flux of the field's energy and momentum along x.
HWY_INLINE FourVector stress(const Fields& p, const Fields& q) {
  return {(p.e.y * q.b.z - p.e.z * q.b.y) + (q.e.y * p.b.z - q.e.z * p.b.y),
          {(p.b.y * q.b.y + p.b.z * q.b.z - p.b.x * q.b.x) +
               (p.e.y * q.e.y + p.e.z * q.e.z - p.e.x * q.e.x),
           -((p.b.x * q.b.y + q.b.x * p.b.y) + (p.e.x * q.e.y + q.e.x * p.e.y)),
           -((p.b.x * q.b.z + q.b.x * p.b.z) + (p.e.x * q.e.z + q.e.x * p.e.z))}};
}

template <int axis>
HWY_NOINLINE HWY_FLATTEN void field_faces(const Tile& tile, double kappa, const FaceStencil stencil,
                                          const ConstView primitives, int totals,
                                          const ConstView ion, const ConstView electron,
                                          const View flux) {
  constexpr int next = (axis + 1) % 3;
  constexpr int last = (axis + 2) % 3;
  const double near = 2 * stencil.slope(0);
  const double far = 2 * stencil.slope(1);
  const double scale = 0.5 / kappa;
  for_each_vector({0, 0, 0}, tile.faces(axis), [&](const Index& at) {
    const auto w = cells_at(primitives, at);
    // The six components of `of`, turned so that the axis is x.
    const auto fields = [&](const auto& of) {
      const auto turned = [&](int first) {
        return Real3{of(line_of(w, first + axis, axis)), of(line_of(w, first + next, axis)),
                     of(line_of(w, first + last, axis))};
      };
      return Fields{turned(slot::b), turned(slot::e)};
    };
    // The stress is linear in each state, so two of its three pairs of cells make one.
    const FourVector inner =
        stress(fields([](const Line& f) { return f[-1]; }),
               fields([&](const Line& f) { return near * f[0] + far * f[1]; }));
    const FourVector outer = stress(fields([](const Line& f) { return f[-2]; }),
                                    fields([](const Line& f) { return f[0]; }));
    const FourVector damped =
        share_change(fields([](const Line& f) { return f[-1] + f[0]; }),
                     fields([&](const Line& f) { return face_damping(stencil, f); }));
    const Real mass = cells_at(ion, at)[0] + cells_at(electron, at)[0];
    const Real debt = mass * select(mass > 0.0, w.moved(axis, -1)[totals], w[totals]);
    const Real3 momentum =
        Real(scale) * (inner.momentum + Real(far) * outer.momentum - damped.momentum);
    const auto out = cells_at(flux, at);
    out.set(0, scale * (inner.energy + far * outer.energy - damped.energy) + debt);
    out.set(1 + axis, momentum.x);
    out.set(1 + next, momentum.y);
    out.set(1 + last, momentum.z);
  });
}

void field_flux_faces(const Tile& tile, double kappa, const FaceStencil& stencil,
                      const ConstView& primitives, int totals,
                      const std::array<FaceFluxes, 2>& fluids, const FaceFluxes& out) {
  for (int axis = 0; axis < tile.mesh.dimension; ++axis) {
    with_constant<0>(axis, [&](auto along) {
      field_faces<along()>(tile, kappa, stencil, primitives, totals, fluids[0][axis],
                           fluids[1][axis], out[axis]);
    });
  }
}

HWY_FLATTEN void rate_cells(double kappa, const Index cells, const ConstView primitives,
                            const ConstView rates, const View out) {
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    const auto f = cells_at(rates, at);
    const FourVector field = share_change(fields_of(cells_at(primitives, at)), fields_of(f));
    cells_at(out, at).set(0, f[slot::ion + 4] + f[slot::electron + 4] + 1 / kappa * field.energy);
    cells_at(out, at).set(1, f.vector(slot::ion + 1) + f.vector(slot::electron + 1) +
                                 Real(1 / kappa) * field.momentum);
  });
}

HWY_FLATTEN void push_cells(const Index cells, double weight, const ConstView field,
                            const ConstView charge, const View momentum) {
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    const auto out = cells_at(momentum, at);
    out.set(0, out.vector(0) - (weight * cells_at(charge, at)[0]) * cells_at(field, at).vector(0));
  });
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

HWY_EXPORT(open_cells);
HWY_EXPORT(close_cells);
HWY_EXPORT(debt_cells);
HWY_EXPORT(field_flux_faces);
HWY_EXPORT(rate_cells);
HWY_EXPORT(push_cells);

void kernels::open_totals(double kappa, const Index& cells, const ConstView& conserved, int totals,
                          const View& out) {
  HWY_DYNAMIC_DISPATCH(open_cells)(kappa, cells, conserved, totals, out);
}

void kernels::close_totals(double kappa, const Index& cells, const View& conserved, int totals) {
  HWY_DYNAMIC_DISPATCH(close_cells)(kappa, cells, conserved, totals);
}

void kernels::set_specific_debt(const Index& cells, const ConstView& conserved, int totals,
                                const View& primitives) {
  HWY_DYNAMIC_DISPATCH(debt_cells)(cells, conserved, totals, primitives);
}

void kernels::field_fluxes(const Tile& tile, double kappa, const FaceStencil& stencil,
                           const ConstView& primitives, int totals,
                           const std::array<FaceFluxes, 2>& fluids, const FaceFluxes& out) {
  HWY_DYNAMIC_DISPATCH(field_flux_faces)(tile, kappa, stencil, primitives, totals, fluids, out);
}

void kernels::total_rates(double kappa, const Index& cells, const ConstView& primitives,
                          const ConstView& rates, const View& out) {
  HWY_DYNAMIC_DISPATCH(rate_cells)(kappa, cells, primitives, rates, out);
}

void kernels::push_on_charge(const Index& cells, double weight, const ConstView& field,
                             const ConstView& charge, const View& momentum) {
  HWY_DYNAMIC_DISPATCH(push_cells)(cells, weight, field, charge, momentum);
}

}  // namespace relplasma
#endif
