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
  team.for_each_patch([&](const Patch& patch, Workspace&) {
    const ConstView u = conserved.shifted(patch.offset);
    for_each_cell(patch.tile, [&](const Index& cell) {
      if (body.distance(plus(patch.offset, cell)) <= BodyRegion::skin) return;
      const double error = gauss_error.shifted(patch.offset)(0, cell) / physics.kappa;
      const double carried = std::abs(physics.ion.charge_to_mass) * u(slot::ion, cell) +
                             std::abs(physics.electron.charge_to_mass) * u(slot::electron, cell);
      if (!(std::abs(error) > real_charge * carried)) return;
      values().shifted(patch.offset)(0, cell) += error;
      found.store(true, std::memory_order_relaxed);
    });
  });
  if (!world::any(found)) return false;
  share(sides);
  return true;
}

void Background::share(Sides& sides) {
  sides.fill_scalar(values());
  present_ = true;
}

}  // namespace relplasma
