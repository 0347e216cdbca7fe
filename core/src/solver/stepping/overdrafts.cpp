#include "solver/stepping/overdrafts.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "parallel/communicator.hpp"

namespace relplasma {

Overdrafts::Overdrafts(const Plan& plan, TileTeam& team, Halo& halo)
    : plan_(plan), team_(team), halo_(halo), cells_(team.patches().size()) {
  if (plan.tracers() > 0) leaving_ = Field(plan.shape(1));
}

void Overdrafts::find(const Patch& patch, const kernels::MassFlow& flow, const ConstView& carrier,
                      bool some) {
  cells_[patch.number].clear();
  if (!some) return;
  for_each_cell(patch.tile, [&](const Index& at) {
    const double overdraft = carrier(kernels::carrier::overdraft, at);
    if (overdraft == 0) return;
    Cell cell{plus(patch.offset, at), {}, 0};
    double total = carrier(kernels::carrier::supplied, at);
    for (int face = 0; face < 2 * plan_.dimension(); ++face) {
      const int axis = face / 2, side = face % 2;
      const double inwards = (1 - 2 * side) * flow.whole(axis, neighbour(at, axis, side));
      total += cell.inflows[face] = density_per_flow(flow.cells, axis, at) * std::max(0.0, inwards);
    }
    if (total == 0) return;  // it is overdrawn by rounding alone
    cell.weight = overdraft / total;
    cells_[patch.number].push_back(cell);
  });
}

// Jacobi's iteration, which does not depend on the tiles. It needs as many rounds as there are
// overdrawn cells in a row.
void Overdrafts::settle(const ConstView& tracer, const ConstView& added,
                        kernels::TracerRange range) {
  constexpr int most_rounds = 10000;
  const double tolerance = 1e-15 * (range.upper - range.lower);
  const ConstView known = leaving();
  for (int round = 0; round < most_rounds; ++round) {
    team_.for_each_patch([&](const Patch& patch, Workspace&) {
      for (Cell& cell : cells_[patch.number]) {
        double brought = added(0, cell.place);
        for (int face = 0; face < 2 * plan_.dimension(); ++face) {
          const Index from = neighbour(cell.place, face / 2, 2 * (face % 2) - 1);
          brought +=
              cell.inflows[face] * ((tracer(0, from) - tracer(0, cell.place)) + known(0, from));
        }
        cell.leaving = cell.weight * brought;
      }
    });
    double change = publish();
    world::max({&change, 1});
    if (change <= tolerance) return;
  }
  throw SolutionError(
      "the tracers can't follow the mass, which goes round in circles many times in one step; "
      "lower time.cfl");
}

double Overdrafts::publish() {
  double change = 0;
  for (const std::vector<Cell>& tile : cells_) {
    for (const Cell& cell : tile) {
      const double before = std::exchange(leaving()(0, cell.place), cell.leaving);
      change = std::max(change, std::abs(cell.leaving - before));
    }
  }
  halo_.exchange(leaving(), 1);
  return change;
}

void Overdrafts::clear() {
  for (std::vector<Cell>& tile : cells_) {
    for (Cell& cell : tile) cell.leaving = 0;
  }
  publish();
}

}  // namespace relplasma
