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
    if (side->end() == 0) {
      box.begin[axis] = (plan.stencil ? 2 : 1) + side->layer_cells();
    } else {
      box.end[axis] -= (plan.stencil ? 2 : 0) + side->layer_cells();
    }
    box.end[axis] = std::max(box.begin[axis], box.end[axis]);
  }
  return box;
}

}  // namespace

HistoryMeter::HistoryMeter(const Plan& plan, TileTeam& team, const MetricArrays& metrics,
                           const Sides& sides, const BodyRegion& body, const Background& background)
    : plan_(plan),
      team_(team),
      metrics_(metrics),
      body_(body),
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

void HistoryMeter::add_cells(TileSums& sums, const Patch& part, const ConstView& conserved,
                             const ConstView& primitives) const {
  const Index& count = part.tile.cells;
  const CurvedCells cells = metrics_.on(part);
  kernels::CellSums own =
      kernels::sum_cells(plan_.physics(), count, conserved, primitives, cells.metric);
  if (plan_.has_totals()) {
    const ConstView debt = conserved.from(plan_.debt);
    own.sums[kernels::CellSums::debt] =
        cells.flat() ? kernels::sum(count, 1, debt) : kernels::integrate_energy(cells, debt, {});
  }
  for (std::size_t n = 0; n < own.sums.size(); ++n) sums.cells.sums[n] += own.sums[n];
  for (std::size_t n = 0; n < own.greatest.size(); ++n)
    sums.cells.greatest[n] = std::max(sums.cells.greatest[n], own.greatest[n]);
}

void HistoryMeter::add_errors(TileSums& sums, const Patch& patch, const ConstView& primitives,
                              const ConstView& impulse, Workspace& space) const {
  const Tile& tile = patch.tile;
  Box box;
  for (int axis = 0; axis < 3; ++axis) {
    box.begin[axis] = std::max(0, measured_.begin[axis] - tile.first[axis]);
    box.end[axis] = std::min(tile.cells[axis], measured_.end[axis] - tile.first[axis]);
    if (box.end[axis] <= box.begin[axis]) return;
  }
  set_charge(patch, primitives, space);
  const kernels::DivergenceSums own = kernels::sum_divergences(
      {tile.mesh, plan_.stencil, box.begin, box.end, primitives, space.plasma,
       impulse.data != nullptr ? impulse.shifted(patch.offset) : impulse,
       metrics_.on(patch).metric});
  for (std::size_t n = 0; n < own.size(); ++n) {
    kernels::ErrorSums& all = sums.errors[n];
    all = {all.absolute + own[n].absolute, all.squared + own[n].squared,
           std::max(all.greatest, own[n].greatest)};
  }
  sums.places += static_cast<double>(box.size());
}

Diagnostics HistoryMeter::measure(const ConstView& conserved, const ConstView& primitives,
                                  const ConstView& impulse, double time) {
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    const Timed timed(space, Kernel::history);
    TileSums& sums = sums_[patch.number];
    sums = {.problem = std::move(sums.problem)};
    std::ranges::fill(sums.problem, 0.0);
    body_.for_each_outside(patch, 0, [&](const Patch& part, const Index&) {
      const ConstView w = primitives.shifted(part.offset);
      add_cells(sums, part, conserved.shifted(part.offset), w);
      plan_.run.problem->add_history(part.tile, w, time, sums.problem);
    });
    // A body carries surface charge, as a wall does.
    body_.for_each_outside(patch, BodyRegion::skin, [&](const Patch& part, const Index&) {
      add_errors(sums, part, primitives.shifted(part.offset), impulse, space);
    });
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
  std::array<double, Cells::count + 7> sums{};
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
  sums.back() = sum([](const TileSums& t) { return t.places; });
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
  const double places = std::max(1.0, sums.back());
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
