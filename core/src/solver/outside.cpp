#include "solver/outside.hpp"

#include <fmt/format.h>

#include <cmath>

#include "kernels/measure.hpp"
#include "kernels/stencil.hpp"
#include "kernels/totals.hpp"
#include "solver/initial_state.hpp"

namespace relplasma {
namespace {

void require_finite(const NamedSource& source, const Tile& tile, double time,
                    const ConstView& rates) {
  for_each_cell(tile, [&](const Index& cell) {
    for (int v = 0; v < slot::extra; ++v) {
      if (std::isfinite(rates(v, cell))) continue;
      throw SolutionError(fmt::format("the source {} gives a rate of {} in {}, t = {:.9g}",
                                      source.name, rates(v, cell),
                                      describe_cell(tile.mesh, tile.in_mesh(cell)), time));
    }
  });
}

}  // namespace

bool set_outside_rates(const Plan& plan, const Tile& tile, double time, const ConstView& primitives,
                       double span, std::span<double> shares, Workspace& space) {
  const Case& run = plan.run;
  if (run.sources.empty() && !run.problem->has_forcing() && plan.absorbed < 0) return false;
  const Index& cells = tile.cells;
  const double kappa = plan.physics().kappa;
  const View rates = space.rates;
  const View part = space.solution;
  // Adds `part` to the rates, and returns the energy that it gives.
  const auto add_part = [&] {
    kernels::add(cells, slot::extra, rates, 1, part);
    kernels::total_rates(kappa, cells, primitives, part, space.totals);
    return span * tile.mesh.cell_volume() * kernels::sum(cells, 1, space.totals);
  };

  kernels::clear(cells, plan.summed, rates);
  if (run.problem->has_forcing()) run.problem->forcing(tile, time, rates);
  for (std::size_t n = 0; n < run.sources.size(); ++n) {
    const NamedSource& source = run.sources[n];
    kernels::clear(cells, slot::extra, part);
    source.plugin->rates({tile, time, primitives, part});
    kernels::clear(cells, 3, part.from(slot::b));
    if (!std::isfinite(kernels::sum(cells, slot::extra, part)))
      require_finite(source, tile, time, part);
    kernels::assign(cells, 3, part.from(slot::e), -kappa, part.from(slot::e));
    shares[Ledger::first_source + n] += add_part();
  }
  if (plan.absorbed >= 0) {
    // What a layer has taken from B has a divergence, which damping would spread into the interior.
    kernels::clear(cells, slot::extra, part);
    kernels::add_damping(tile, plan.face_stencil(), -1, primitives.from(plan.absorbed),
                         part.from(slot::b));
    shares[Ledger::absorbed] -= add_part();
  }
  if (plan.external >= 0) {
    // Damped as E is, so that the two divergences keep their difference.
    kernels::assign(cells, plan.dimension(), rates.from(plan.external), 1, rates.from(slot::e));
    kernels::add_damping(tile, plan.face_stencil(), 1, primitives.from(plan.external),
                         rates.from(plan.external));
  }
  if (plan.totals < 0) return true;
  kernels::total_rates(kappa, cells, primitives, rates, rates.from(plan.totals));
  return true;
}

double fastest_source_rate(const Plan& plan, const Tile& tile, double time,
                           const ConstView& primitives) {
  double fastest = 0;
  for (const NamedSource& source : plan.run.sources) {
    const double rate = source.plugin->fastest_rate(tile, primitives, time);
    if (!(rate >= 0) || !std::isfinite(rate)) {
      throw SolutionError(fmt::format("the source {} gives {} as its fastest rate at t = {:.9g}",
                                      source.name, rate, time));
    }
    fastest = std::max(fastest, rate);
  }
  return fastest;
}

}  // namespace relplasma
