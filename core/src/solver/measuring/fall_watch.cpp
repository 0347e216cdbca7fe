#include "solver/measuring/fall_watch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "parallel/communicator.hpp"
#include "solver/mesh/box.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {
namespace {

// Random falls from rest set these: tests/problems/test_falls.py.
constexpr double least_mach = 3;
constexpr double least_coarseness = 0.3;  // Gamma |d ln lapse| across a cell, over the sound speed
constexpr double least_spike = 0.25;

}  // namespace

bool FallWatch::is_supplied(const State& state) const {
  const auto adds_mass = [](const NamedSource& source) { return source.plugin->changes_mass(); };
  return dot(state.b, state.b) - dot(state.e, state.e) >
             plan_.physics().kappa * (state.ion.rho + state.electron.rho) &&
         std::ranges::any_of(plan_.run.sources, adds_mass);
}

double FallWatch::spike(const ConstView& primitives, int species, int axis,
                        const Index& cell) const {
  const auto of = [&](int v, int steps) {
    return primitives(slot::fluid(species) + v, neighbour(cell, axis, steps));
  };
  const double slope =
      (metrics_.lapse(neighbour(cell, axis, 1)) - metrics_.lapse(neighbour(cell, axis, -1))) /
      (2 * metrics_.lapse(cell));
  const double u = of(1 + axis, 0);
  const bool stretched = of(1 + axis, -1) < u && u < of(1 + axis, 1);
  if (u * slope >= 0 || !stretched) return 0;

  const auto gas = plan_.physics().species(species).gas();
  const double sound2 = gas.sound2(of(0, 0), of(4, 0));
  if (u * u < least_mach * least_mach * sound2 ||
      (1 + u * u) * slope * slope < least_coarseness * least_coarseness * sound2) {
    return 0;
  }
  if (is_supplied(state_at(primitives, cell))) return 0;
  const auto rise_to = [&](int steps) {
    return (gas.index(of(0, 0), of(4, 0)) - 1) *
           (gas.entropy(of(0, steps), of(4, steps)) - gas.entropy(of(0, 0), of(4, 0)));
  };
  const double below = rise_to(-1), above = rise_to(1);
  return below * above > 0 ? std::abs(below + above) : 0;
}

void FallWatch::check(const ConstView& primitives, double time) {
  if (told_ || !plan_.curved()) return;
  const Mesh& mesh = plan_.domain.mesh;
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    const Timed timed(space, Kernel::history);
    RatedCell& worst = tiles_[patch.number] = {};
    for_each_cell(patch.tile, [&](const Index& cell) {
      if (body_.distance(plus(patch.offset, cell)) <= 1) return;
      const Index place = patch.tile.in_mesh(cell);
      for (int axis = 0; axis < mesh.dimension; ++axis) {
        if (place[axis] == 0 || place[axis] + 1 == mesh.cells[axis]) continue;
        const Index own = plus(patch.offset, cell);
        if (metrics_.lapse(neighbour(own, axis, 1)) == metrics_.lapse(own)) continue;
        for (const int s : {0, 1}) {
          const double value = spike(primitives, s, axis, own);
          if (value > worst.value) worst = {value, place};
        }
      }
    });
  });
  double most = std::ranges::max(tiles_, {}, &RatedCell::value).value;
  world::max({&most, 1});
  if (most < least_spike) return;
  told_ = true;
  warnings_.push_back(fmt::format(
      "at t = {:.6g} the scheme heats the falling gas, which is too cool for these cells: with no "
      "shock, p/rho^gamma differs from its neighbours' by a factor of {:.3g} in {}. Don't trust "
      "the temperature from there on down; it may become a hundred times too high. Take more "
      "cells along the fall and a lower time.cfl, or a warmer gas",
      time, std::exp(most / 2), describe_cell(mesh, worst_cell(tiles_).place)));
}

}  // namespace relplasma
