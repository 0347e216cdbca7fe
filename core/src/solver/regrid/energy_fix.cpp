#include "solver/regrid/energy_fix.hpp"

#include <algorithm>

#include "solver/regrid/plasma_response.hpp"

namespace relplasma::regridding {
namespace {

void restore_species(const Parts& parts, const Transfer& transfer, int s,
                     std::vector<State>& states) {
  const Species& species = parts.plan.physics().species(s);
  Values change(states.size());  // of the pressure, towards the cell's own remapped energy
  Values gain(states.size());    // of the energy by that
  double lack = 0;
  for_each_index({0, 0, 0}, parts.mesh().cells, [&](const Index& cell) {
    if (parts.body.contains(cell)) return;
    const std::size_t n = parts.box().place(cell);
    const Fluid& fluid = fluid_of(states[n], s);
    const Transfer::Energy goal = transfer.energy(s, n);
    const double size = parts.metrics.lapse(cell) * parts.metrics.volume(cell);
    const double own = energy_of(species, fluid);
    lack += size * (goal.density - own);
    const double farthest = goal.density > own ? std::max(goal.greatest_pressure, fluid.p)
                                               : std::min(goal.least_pressure, fluid.p);
    const double room = energy_of(species, {fluid.rho, fluid.u, farthest}) - own;
    if (!(room * (goal.density - own) > 0)) return;
    const double share = std::min(1.0, (goal.density - own) / room);
    change[n] = share * (farthest - fluid.p);
    gain[n] = size * share * room;
  });
  double possible = 0;
  for (const double one : gain) possible += one * lack > 0 ? one : 0;
  for (std::size_t n = 0; n < states.size(); ++n) {
    if (gain[n] * lack > 0) fluid_of(states[n], s).p += std::min(1.0, lack / possible) * change[n];
  }
}

}  // namespace

void restore_fluid_energy(const Parts& parts, const Transfer& transfer,
                          std::vector<State>& states) {
  for (const int s : {0, 1}) restore_species(parts, transfer, s, states);
}

}  // namespace relplasma::regridding
