#include "solver/measuring/noise_watch.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "parallel/communicator.hpp"
#include "solver/measuring/worst_cell.hpp"
#include "solver/mesh/problem_states.hpp"
#include "wiring/presets.hpp"

namespace relplasma {
namespace {

using kernels::Roughness;

std::string account_name(int axis) { return fmt::format("excused noise {}", "xyz"[axis]); }

}  // namespace

double NoiseWatch::measure(const ConstView& primitives) {
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    const Timed timed(space, Kernel::history);
    kernels::TileRoughness& found = tiles_[patch.number] = {};
    body_.for_each_outside(patch, 0, [&](const Patch& part, const Index&) {
      kernels::add_roughness(part.tile, primitives.shifted(part.offset), found);
    });
  });
  // Whole numbers, so the order of the sum does not matter.
  constexpr int count = 3 * Roughness::kinds;
  std::array<double, count + 1> sums{};
  for (const kernels::TileRoughness& tile : tiles_) {
    for (int n = 0; n < count; ++n) sums[n] += tile.along[n % 3].cells[n / 3];
    sums[count] += tile.zigzags;
  }
  world::sum(sums);
  const auto cells = static_cast<double>(plan_.domain.mesh.cell_count()) - body_.count();
  for (int n = 0; n < count; ++n) shares_[n % 3][n / 3] = sums[n] / cells;
  return sums[count] / cells;
}

void NoiseWatch::check(const ConstView& primitives, const Clock& clock) {
  measure(primitives);
  for (int axis = 0; axis < plan_.dimension(); ++axis) check_noise(axis, clock);
  check_repair(clock);
}

std::string NoiseWatch::worst_place(int axis) const {
  std::vector<RatedCell> ripples;
  ripples.reserve(tiles_.size());
  for (const kernels::TileRoughness& tile : tiles_) {
    const auto& [cells, worst, place] = tile.along[axis];
    ripples.push_back({worst, place});
  }
  return describe_cell(plan_.domain.mesh, worst_cell(ripples).place);
}

// Axis by axis, so that a plane shock does not excuse noise along its front.
void NoiseWatch::check_noise(int axis, const Clock& clock) {
  constexpr double most_zigzags = 0.12;
  constexpr double most_ripples = 0.8;  // a physical instability on a coarse mesh reaches 0.7
  const auto [zigzags, ripples, steep, jumps] = shares_[axis];
  const double excused = excused_[axis].value_or(clock.step == 0 ? 1 : steep);
  // A flow that calms down keeps its excuse only for as long as it keeps its ripples.
  excused_[axis] = std::max(steep, std::min(excused, ripples));
  // A shock rings for some cells behind it.
  const double wake = std::min(6 * jumps, 0.4);
  const bool grown = zigzags > excused + wake + most_zigzags || ripples > excused + most_ripples;
  if (!grown || std::exchange(noise_told_, true)) return;
  warnings_.push_back(fmt::format(
      "at t = {:.6g} grid noise has grown out of a quiet flow: a density or a pressure ripples "
      "along {} in {:.0f}% of the cells, most of all in {}. Don't trust the run from here on. {}",
      clock.time, "xyz"[axis], 100 * ripples, worst_place(axis),
      plan_.run.settings.scheme.charge_flux
          ? "Halve time.cfl if the flow is fast; otherwise try more cells or a warmer plasma"
          : "Try more cells, or scheme.preset = " + default_preset()));
}

void NoiseWatch::check_repair(const Clock& clock) {
  constexpr int most = 2;
  const bool repaired = std::exchange(repaired_, clock.repaired_cells) < clock.repaired_cells;
  const bool smooth =
      std::ranges::all_of(shares_, [](const auto& share) { return share[Roughness::jump] == 0; });
  // After a jump, its repairs may go on for a while.
  smooth_repairs_ = !smooth ? -most : std::max(smooth_repairs_ + (repaired ? 1 : -1), 0);
  if (smooth_repairs_ < most || std::exchange(repair_told_, true)) return;
  int axis = 0;
  for (const int other : {1, 2}) {
    if (shares_[other][Roughness::ripple] > shares_[axis][Roughness::ripple]) axis = other;
  }
  warnings_.push_back(fmt::format(
      "at t = {:.6g} the repair keeps acting though the flow has no shock, and its first-order "
      "flux heats the plasma{}. A very cold flow needs more cells or a higher temperature",
      clock.time,
      shares_[axis][Roughness::ripple] > 0 ? "; it is roughest in " + worst_place(axis) : ""));
}

void NoiseWatch::save(Accounts& accounts) const {
  for (int axis = 0; axis < 3; ++axis) {
    if (const auto& excused = excused_[axis]) accounts[account_name(axis)] = *excused;
  }
}

Accounts NoiseWatch::restore(Accounts accounts, const Clock& clock) {
  repaired_ = clock.repaired_cells;
  for (int axis = 0; axis < 3; ++axis) {
    const auto saved = accounts.extract(account_name(axis));
    excused_[axis] = saved ? std::optional(saved.mapped()) : std::nullopt;
  }
  return accounts;
}

}  // namespace relplasma
