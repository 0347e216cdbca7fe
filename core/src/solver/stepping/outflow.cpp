#include "solver/stepping/outflow.hpp"

namespace relplasma {
namespace {

/// What `flux(axis, side, face)` takes out through the mesh's boundary in unit time.
template <class Flux>
double outflow_of(const TileStage& t, const Flux& flux) {
  const CurvedCells cells = t.shape();
  double sum = 0;
  for_each_boundary_face(t.tile(), cells.boundaries, [&](int axis, int side, const Index& face) {
    const auto m = [&](int v) { return cells.metric(v, neighbour(face, axis, -side)); };
    const double weight = cells.flat() ? t.plan.cell.area(axis)
                                       : m(metric::share) / m(metric::volume) *
                                             (axis == cells.across ? m(metric::boost) : 1);
    sum += (2 * side - 1) * weight * flux(axis, side, face);
  });
  return sum;
}

// The flux of energy in the frame of a wall. The rest is the work of its torque as the frame is
// dragged, and really does cross it.
double flux_in_wall(const TileStage& t, kernels::FieldForms forms, int axis, const Index& face) {
  const FaceStencil stencil = t.plan.face_stencil();
  const ConstView m = t.plan.curved() ? t.shape().metric : ConstView{};
  if (m.data == nullptr || m(metric::drag, face) == 0)
    return kernels::field_energy_flux(stencil, forms, axis, face);
  constexpr std::ptrdiff_t cells = 2 * FaceStencil::reach;
  std::array<double, 18 * cells> values;
  const View line{&values[FaceStencil::reach], 1, 1, cells};
  for (int n = -FaceStencil::reach; n < FaceStencil::reach; ++n) {
    const Index cell = neighbour(face, axis, n);
    const auto swept = [&](int first, int k) {
      return m(metric::drag, cell) * m(metric::section + k, cell) * t.input()(first + k, cell);
    };
    const std::array dragged{-swept(slot::e, 1), swept(slot::e, 0),  0.0,
                             swept(slot::b, 1),  -swept(slot::b, 0), 0.0};
    for (int v = 0; v < 6; ++v) {
      line(v, n, 0, 0) = forms.lines(v, cell) - dragged[v];
      line(6 + v, n, 0, 0) = forms.damped(v, cell);
      line(12 + v, n, 0, 0) = forms.weights(v, cell) - dragged[v];
    }
  }
  return kernels::field_energy_flux(stencil, {line, line.from(6), line.from(12), forms.speed}, axis,
                                    {});
}

}  // namespace

void count_fluid_outflow(const TileStage& t) {
  const auto energy_by = [&](const kernels::FluidFluxes& flux) {
    return outflow_of(t, [&](int axis, int /*side*/, const Index& face) {
      return flux[0][axis](4, face) + flux[1][axis](4, face);
    });
  };
  const double fluids = energy_by(t.space.flux);
  const double debt = outflow_of(t, [&](int axis, int /*side*/, const Index& face) {
    return t.plan.has_totals() ? t.space.debt_flux[axis](0, face) : 0;
  });
  t.shares[Ledger::outflow] += t.transport_span() * (fluids + debt);
  if (t.holds_flux())
    t.shares[Ledger::outflow] += t.dt() * (energy_by(t.space.costly_flux) - fluids);
}

void count_field_outflow(const TileStage& t, const std::array<kernels::FieldForms, 3>& forms) {
  const FaceStencil stencil = t.plan.face_stencil();
  const ConstView w = t.input(), dragged = t.shape().metric;
  const double field = outflow_of(t, [&](int axis, int side, const Index& face) {
    if (!t.plan.has_totals() && !t.plan.curved()) {
      // The Maxwell scheme shows no fluxes, so this is the Poynting flux of the mean fields.
      const auto both = [&](int first) {
        return vector_at(w.from(first), face) + vector_at(w.from(first), neighbour(face, axis, -1));
      };
      return cross(both(slot::e), both(slot::b))[axis] / 4;
    }
    const Boundary kind = t.plan.domain.boundaries[axis][side];
    if (kind == Boundary::conducting &&
        (dragged.data == nullptr || dragged(metric::drag, face) == 0))
      return 0.0;
    const double flux = kernels::field_energy_flux(stencil, forms[axis], axis, face);
    if (kind == Boundary::conducting) return flux - flux_in_wall(t, forms[axis], axis, face);
    if (kind != Boundary::axis) return flux;
    // The cell beside an axis counts for less than its volume, and so keeps less of what it gets.
    const double share = t.plan.grid().weight(axis, side * (t.tile().mesh.cells[axis] - 1));
    return share * flux +
           (1 - share) * kernels::field_energy_flux(stencil, forms[axis], axis,
                                                    neighbour(face, axis, 1 - 2 * side));
  });
  t.shares[Ledger::outflow] += t.transport_span() * field / t.physics().kappa;
}

void return_wall_energy(const TileStage& t, const std::array<kernels::FieldForms, 3>& forms,
                        const View& energy) {
  const Boundaries& boundaries = t.plan.domain.boundaries;
  for_each_boundary_face(t.tile(), boundaries, [&](int axis, int side, const Index& face) {
    if (boundaries[axis][side] != Boundary::conducting) return;
    const Index cell = neighbour(face, axis, -side);
    const ConstView m = t.context.metrics.all();
    const Index own = plus(t.patch.offset, cell);
    const double scale = t.plan.curved() ? 1 / (m(metric::volume, own) * m(metric::lapse, own))
                                         : t.plan.cell.area_per_volume(axis);
    energy(0, cell) +=
        (2 * side - 1) * scale / t.physics().kappa * flux_in_wall(t, forms[axis], axis, face);
  });
}

}  // namespace relplasma
