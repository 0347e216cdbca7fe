#include "solver/stepping/background.hpp"

#include <fmt/format.h>

#include <atomic>
#include <cmath>
#include <utility>

#include "parallel/communicator.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {

void Background::declare(TileTeam& team, Sides& sides) {
  if (std::exchange(present_, false)) charge_.clear();
  const auto& declared = plan_.run.settings.background_charge;
  if (!declared) return;
  team.for_each_patch([&](const Patch& patch, Workspace&) {
    const Tile& tile = patch.tile;
    for_each_cell(tile, [&](const Index& cell) {
      const double value = values().shifted(patch.offset)(0, cell) = declared(tile.center(cell));
      if (std::isfinite(value)) return;
      throw InputError(fmt::format("physics.background_charge is {} in {}", value,
                                   describe_cell(tile.mesh, tile.in_mesh(cell))));
    });
  });
  team.rethrow();
  share(sides);
}

bool Background::adopt(const ConstView& gauss_error, const ConstView& conserved, TileTeam& team,
                       Sides& sides, const BodyRegion& body) {
  constexpr double real_charge = 0.01;
  const Physics& physics = plan_.physics();
  std::atomic<bool> found = false;
  // In and beside a body div E has its surface charge, so there the fluids' own charge is
  // cancelled.
  const auto adopt_cells = [&](bool at_body) {
    team.for_each_patch([&](const Patch& patch, Workspace&) {
      for_each_cell(patch.tile, [&](const Index& at) {
        const Index cell = plus(patch.offset, at);
        if ((body.distance(cell) <= BodyRegion::skin) != at_body) return;
        const double ions = physics.ion.charge_to_mass * conserved(slot::ion, cell);
        const double electrons = physics.electron.charge_to_mass * conserved(slot::electron, cell);
        const double error = at_body ? -(ions + electrons + values()(0, cell))
                                     : gauss_error(0, cell) / physics.kappa;
        if (!(std::abs(error) > real_charge * (std::abs(ions) + std::abs(electrons)))) return;
        values()(0, cell) += error;
        found.store(true, std::memory_order_relaxed);
      });
    });
  };
  adopt_cells(false);
  if (!world::any(found)) return false;
  if (body.present()) adopt_cells(true);
  share(sides);
  return true;
}

void Background::share(Sides& sides) {
  sides.fill_scalar(values());
  present_ = true;
}

}  // namespace relplasma
