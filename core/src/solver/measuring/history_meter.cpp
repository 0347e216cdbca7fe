#include "solver/measuring/history_meter.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/coupling/source.hpp"
#include "kernels/field/curved_field.hpp"
#include "kernels/fluid/fluxes.hpp"
#include "parallel/communicator.hpp"

namespace relplasma {
namespace {

// A wall carries surface charge, and a layer destroys flux. So a divergence counts only if it reads
// no ghost cell and no cell of a layer.
Box measured_box(const Plan& plan, const Sides& sides) {
  const Mesh& mesh = plan.domain.mesh;
  Box box{{0, 0, 0}, mesh.cells};
  for (const auto& side : sides) {
    if (side->traits().keeps_divergence) continue;
    const int axis = side->axis();
    const double width = side->traits().layer_width;
    const auto cells = [&](double count) {
      return width > 0 ? static_cast<int>(std::lround(count)) : 0;
    };
    if (side->end() == 0) {
      box.begin[axis] = (plan.stencil ? 2 : 1) + cells(mesh.offset(axis, mesh.lower[axis] + width));
    } else {
      box.end[axis] -= (plan.stencil ? 2 : 0) +
                       cells(mesh.cells[axis] - mesh.offset(axis, mesh.upper[axis] - width));
    }
    box.end[axis] = std::max(box.begin[axis], box.end[axis]);
  }
  return box;
}

}  // namespace

HistoryMeter::HistoryMeter(const Plan& plan, TileTeam& team, const MetricArrays& metrics,
                           const Sides& sides, const Background& background)
    : plan_(plan),
      team_(team),
      metrics_(metrics),
      background_(background),
      measured_(measured_box(plan, sides)),
      sums_(team.patches().size(),
            {.problem = std::vector<double>(plan.run.problem->history_columns().size() +
                                            plan.run.problem->extra_sums())}) {}

void HistoryMeter::set_charge(const Patch& patch, const ConstView& primitives,
                              Workspace& space) const {
  Index begin{0, 0, 0};
  Index count = patch.tile.cells;
  for (int axis = 0; axis < plan_.dimension() && !plan_.stencil; ++axis) {
    begin[axis] = -1;
    count[axis] += 2;
  }
  const View charge = space.plasma.shifted(begin);
  kernels::set_charge(plan_.physics(), {0, 0, 0}, count, primitives.shifted(begin), charge);
  if (background_.present())
    kernels::add(count, 1, charge, plan_.physics().kappa, background_.on(patch).shifted(begin));
  if (plan_.external >= 0)
    kernels::add_divergence(metrics_.on(patch), 1, plan_.external_in(primitives), charge);
}

kernels::DivergenceSums HistoryMeter::errors_on(const Patch& patch, const ConstView& primitives,
                                                const ConstView& impulse, Workspace& space) const {
  const Tile& tile = patch.tile;
  Box box;
  for (int axis = 0; axis < 3; ++axis) {
    box.begin[axis] = std::max(0, measured_.begin[axis] - tile.first[axis]);
    box.end[axis] = std::min(tile.cells[axis], measured_.end[axis] - tile.first[axis]);
  }
  set_charge(patch, primitives, space);
  return kernels::sum_divergences(
      {tile.mesh, plan_.stencil, box.begin, box.end, primitives, space.plasma,
       impulse.data != nullptr ? impulse.shifted(patch.offset) : impulse,
       metrics_.on(patch).metric});
}

Diagnostics HistoryMeter::measure(const ConstView& conserved, const ConstView& primitives,
                                  const ConstView& impulse, double time) {
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    const Timed timed(space, Kernel::history);
    const Tile& tile = patch.tile;
    const ConstView u = conserved.shifted(patch.offset);
    const ConstView w = primitives.shifted(patch.offset);
    TileSums& sums = sums_[patch.number];
    const CurvedCells cells = metrics_.on(patch);
    sums.cells = kernels::sum_cells(plan_.physics(), tile.cells, u, w, cells.metric);
    if (plan_.has_totals()) {
      const ConstView debt = u.from(plan_.debt);
      sums.cells.sums[kernels::CellSums::debt] = cells.flat()
                                                     ? kernels::sum(tile.cells, 1, debt)
                                                     : kernels::integrate_energy(cells, debt, {});
    }
    sums.errors = errors_on(patch, w, impulse, space);
    std::ranges::fill(sums.problem, 0.0);
    plan_.run.problem->add_history(tile, w, time, sums.problem);
  });
  team_.rethrow();
  return total();
}

void HistoryMeter::gauss_error(const ConstView& primitives, const View& out) {
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    const ConstView w = primitives.shifted(patch.offset);
    set_charge(patch, w, space);
    kernels::set_gauss_error({patch.tile.mesh,
                              plan_.stencil,
                              {0, 0, 0},
                              patch.tile.cells,
                              w,
                              space.plasma,
                              {},
                              metrics_.on(patch).metric},
                             out.shifted(patch.offset));
  });
}

Diagnostics HistoryMeter::total() const {
  using Cells = kernels::CellSums;
  const auto sum = [&](const auto& part) {
    long double value = 0;  // so that many tiles still show the masses constant to rounding
    for (const TileSums& tile : sums_) value += part(tile);
    return static_cast<double>(value);
  };
  std::array<double, Cells::count + 6> sums{};
  std::array<double, 6> greatest{};
  for (int n = 0; n < Cells::count; ++n)
    sums[n] = sum([&](const TileSums& t) { return t.cells.sums[n]; });
  for (int n = 0; n < 3; ++n) {
    sums[Cells::count + n] = sum([&](const TileSums& t) { return t.errors[n].absolute; });
    sums[Cells::count + 3 + n] = sum([&](const TileSums& t) { return t.errors[n].squared; });
    for (const TileSums& t : sums_) {
      greatest[n] = std::max(greatest[n], t.errors[n].greatest);
      greatest[3 + n] = std::max(greatest[3 + n], t.cells.greatest[n]);
    }
  }
  std::vector<double> problem(sums_[0].problem.size());
  for (std::size_t n = 0; n < problem.size(); ++n) {
    problem[n] = sum([&](const TileSums& t) { return t.problem[n]; });
  }
  world::sum(sums);
  world::max(greatest);
  if (!problem.empty()) world::sum(problem);
  plan_.run.problem->finish_history(problem);
  problem.resize(problem.size() - plan_.run.problem->extra_sums());

  const auto integral = [&](int n) { return plan_.cell.volume() * sums[n]; };
  const double places = std::max(1.0, static_cast<double>(measured_.size()));
  const auto norms = [&](int n) {
    return Norms{sums[Cells::count + n] / places, std::sqrt(sums[Cells::count + 3 + n] / places),
                 greatest[n]};
  };
  const double fluid = integral(Cells::energy) + integral(Cells::energy + 1);
  const double field =
      integral(Cells::electric) + integral(Cells::magnetic) + integral(Cells::dragged);
  Diagnostics result{integral(Cells::mass),
                     integral(Cells::mass + 1),
                     fluid,
                     field,
                     integral(Cells::entropy),
                     norms(0),
                     norms(1),
                     norms(2),
                     std::move(problem)};
  result.energy_debt = integral(Cells::debt);
  result.energy_total = fluid + field + result.energy_debt;
  result.momentum = {integral(Cells::momentum), integral(Cells::momentum + 1),
                     integral(Cells::momentum + 2)};
  result.energy_electric = integral(Cells::electric);
  result.energy_magnetic = integral(Cells::magnetic);
  result.energy_species = {integral(Cells::energy), integral(Cells::energy + 1)};
  result.e_dot_j = integral(Cells::e_dot_j);
  result.lorentz_max = greatest[3 + Cells::lorentz];
  result.plasma_frequency = greatest[3 + Cells::frequency];
  result.lopsided_frequency = greatest[3 + Cells::lopsided_frequency];
  return result;
}

}  // namespace relplasma
