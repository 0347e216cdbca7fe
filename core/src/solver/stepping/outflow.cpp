#include "solver/stepping/outflow.hpp"

namespace relplasma {
namespace {

/// Calls `visit(side, face, weight)`. A flux times the weight is what leaves in unit time.
template <class Visit>
void for_each_outer_face(const TileStage& t, const Visit& visit) {
  const CurvedCells cells = t.shape();
  for (const auto& side : t.context.sides) {
    const int axis = side->axis();
    const double area = side->outward() * t.plan.cell.area(axis);
    side->for_each_face(t.tile(), [&](const Index& face) {
      const auto m = [&](int v) { return cells.metric(v, side->beside(face)); };
      visit(*side, face,
            cells.flat() ? area
                         : area * m(metric::share) / m(metric::volume) *
                               (axis == cells.across ? m(metric::boost) : 1));
    });
  }
}

}  // namespace

void count_fluid_outflow(const TileStage& t) {
  const auto count = [&](const kernels::FluidFluxes& flux, double span, bool with_debt) {
    std::array<double, 3> sums{};
    for_each_outer_face(t, [&](const Side& side, const Index& face, double weight) {
      const View &ion = flux[0][side.axis()], &electron = flux[1][side.axis()];
      const double debt = with_debt ? t.space.debt_flux[side.axis()](0, face) : 0;
      sums[0] += weight * ion(0, face);
      sums[1] += weight * electron(0, face);
      sums[2] += weight * (ion(4, face) + electron(4, face) + debt);
    });
    for (const int s : {0, 1}) t.shares[Ledger::mass_outflow + s] += span * sums[s];
    t.shares[Ledger::outflow] += span * sums[2];
  };
  count(t.space.flux, t.transport_span(), t.plan.has_totals());
  if (!t.holds_flux()) return;
  count(t.space.costly_flux, t.dt(), false);
  count(t.space.flux, -t.dt(), false);
}

void count_field_outflow(const TileStage& t, const std::array<kernels::FieldForms, 3>& forms) {
  double sum = 0;
  for_each_outer_face(t, [&](const Side& side, const Index& face, double weight) {
    if (t.plan.has_totals() || t.plan.curved()) {
      sum += weight * side.field_flux(forms[side.axis()], face);
      return;
    }
    // The Maxwell scheme shows no fluxes, so this is the Poynting flux of the mean fields.
    const auto both = [&](int first) {
      const ConstView vector = t.input().from(first);
      return vector_at(vector, face) + vector_at(vector, neighbour(face, side.axis(), -1));
    };
    sum += weight * cross(both(slot::e), both(slot::b))[side.axis()] / 4;
  });
  t.shares[Ledger::outflow] += t.transport_span() * sum / t.physics().kappa;
}

double background_outflow(const TileStage& t, const ConstView& lines) {
  const CurvedCells cells = t.shape();
  double sum = 0;
  for_each_outer_face(t, [&](const Side& side, const Index& face, double weight) {
    if (side.traits().is_symmetry) return;
    const int axis = side.axis();
    const auto one_way = [&](int electric, int magnetic) {
      const Index cell = neighbour(face, axis, magnetic);
      Vec3 h = vector_at(cells.vacuum, cell);
      for (int k = 0; k < 3; ++k)
        h[k] *= cells.metric(metric::lapse, cell) * cells.metric(metric::width + k, cell);
      return cross(vector_at(lines.from(3), neighbour(face, axis, electric)), h)[axis];
    };
    const auto pair = [&](int a, int b) { return one_way(a, b) + one_way(b, a); };
    sum += weight * (cells.stencil.slope(0) * pair(-1, 0) +
                     cells.stencil.slope(1) * (pair(-2, 0) + pair(-1, 1)));
  });
  return sum / t.physics().kappa;
}

}  // namespace relplasma
