#include "solver/stepping/resistivity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/mesh/problem_states.hpp"

namespace relplasma {
namespace {

// How far a stage's current may be from the one at which the law gives its resistivity.
constexpr double agreement = 1e-3;

double current_in(const Physics& physics, const State& state) {
  const Vec3 j = (physics.ion.charge_to_mass * state.ion.rho) * state.ion.u +
                 (physics.electron.charge_to_mass * state.electron.rho) * state.electron.u;
  return std::sqrt(dot(j, j));
}

// The root between a and b, by regula falsi of the Illinois kind; b if they enclose none.
template <class Function>
double root_between(double a, double at_a, double b, const Function& f) {
  constexpr double tolerance = 1e-9;
  constexpr int most_steps = 50;
  double at_b = f(b);
  for (int step = 0; step < most_steps && at_a * at_b < 0 && std::abs(at_b) > tolerance * b;
       ++step) {
    const double next = b - at_b * (b - a) / (at_b - at_a);
    const double at_next = f(next);
    if (at_next * at_b < 0) {
      a = b;
      at_a = at_b;
    } else {
      at_a /= 2;
    }
    b = next;
    at_b = at_next;
  }
  return b;
}

// In the stage the resistivity is in series with the vacuum's capacity and the plasma's inertia.
double impedance_in(const kernels::SolveTask& solved, const Index& cell) {
  const double tau = solved.tau * (solved.lapse.data != nullptr ? solved.lapse(0, cell) : 1);
  return solved.physics.kappa * tau +
         1 / (tau * mobility(solved.physics, state_at(solved.primitives, cell)));
}

// Solves one cell again, aside, with another resistivity.
std::optional<double> current_with(double resistivity, const kernels::SolveTask& solved,
                                   const Index& cell) {
  constexpr int row = 1 + row_padding;
  constexpr int debt = slot::extra;
  std::array<double, row> given{resistivity};
  std::array<double, std::size_t{debt + 1} * row> results{};
  const auto own = [&](const ConstView& view) {
    return view.data != nullptr ? view.shifted(cell) : view;
  };
  const kernels::SolveTask task{.physics = solved.physics,
                                .tau = solved.tau,
                                .cells = {1, 1, 1},
                                .start = own(solved.start),
                                .primitives = {results.data(), 0, 0, row},
                                .totals = solved.totals,
                                .debt = debt,
                                .resistivity = {given.data()},
                                .background = own(solved.background),
                                .gauss_share = own(solved.gauss_share),
                                .electron_heat_share = solved.electron_heat_share,
                                .lapse = own(solved.lapse)};
  if (kernels::solve_implicit(task)) return {};
  return current_in(task.physics, state_at(task.primitives, {0, 0, 0}));
}

}  // namespace

Resistivity::Resistivity(const Plan& plan, TileTeam& team)
    : plan_(plan), law_(plan.run.settings.resistivity) {
  if (!law_.at || law_.uses_time || law_.uses_current) return;
  fixed_ = Field(plan.shape(1));
  team.for_each_patch([&](const Patch& patch, Workspace&) {
    const View out = fixed_.view().shifted(patch.offset);
    for_each_cell(patch.tile, [&](const Index& cell) {
      out(0, cell) = at(patch.tile, cell, plan.run.settings.time.start, 0);
    });
  });
}

double Resistivity::at(const Tile& tile, const Index& cell, double time, double current) const {
  const double value = law_.at(tile.center(cell), time, current);
  if (value >= 0 && std::isfinite(value)) return value;
  throw InputError(fmt::format(
      "physics.resistivity is {} in {}, t = {:.6g}, j = {:.6g}; it must be finite and at least 0",
      value, describe_cell(tile.mesh, tile.in_mesh(cell)), time, current));
}

ConstView Resistivity::on(const Patch& patch, double time, const ConstView& primitives,
                          Workspace& space) const {
  if (!law_.at) return {};
  if (fixed_.view().data != nullptr) return fixed_.view().shifted(patch.offset);
  const bool has_current = law_.uses_current && primitives.data != nullptr;
  for_each_cell(patch.tile, [&](const Index& cell) {
    const double current =
        has_current ? current_in(plan_.physics(), state_at(primitives, cell)) : 0;
    space.resistivity(0, cell) = at(patch.tile, cell, time, current);
  });
  return space.resistivity;
}

double Resistivity::estimate(const Tile& tile, const Index& cell, double time,
                             const kernels::SolveTask& solved) const {
  const State state = state_at(solved.primitives, cell);
  const double current = current_in(plan_.physics(), state);
  const double used = solved.resistivity(0, cell);
  const double wanted = at(tile, cell, time, current);
  if (wanted == used) return used;
  const double impedance = impedance_in(solved, cell);
  return root_between(used, wanted - used, wanted, [&](double trial) {
    return at(tile, cell, time, current * (impedance + used) / (impedance + trial)) - trial;
  });
}

double Resistivity::search(const Tile& tile, const Index& cell, double time,
                           const kernels::SolveTask& solved, double guess) const {
  const double used = solved.resistivity(0, cell);
  const double impedance = impedance_in(solved, cell);
  // The root lies between these; they are resistivities plus the impedance.
  double near = impedance + used;
  double far = impedance + guess;
  const bool rises = guess > used;
  const auto falls_short = [&](double total) {
    const double trial = std::max(total - impedance, 0.0);
    const std::optional<double> current = current_with(trial, solved, cell);
    if (!current) return false;
    const double wanted = at(tile, cell, time, *current);
    return rises ? wanted > trial : wanted < trial;
  };
  constexpr int most_widenings = 16;
  for (int n = 0; n < most_widenings && far > impedance && falls_short(far); ++n) {
    const double ratio = std::clamp(std::pow(far / near, 2), 1e-4, 1e4);
    near = std::exchange(far, std::max(far * ratio, impedance));
  }
  while (std::abs(std::log(far / near)) > agreement) {
    const double middle = near * std::sqrt(far / near);
    (falls_short(middle) ? near : far) = middle;
  }
  return std::max(near - impedance, 0.0);
}

bool Resistivity::follow_current(const Tile& tile, double time, const kernels::SolveTask& solved,
                                 Workspace& space) const {
  return revise(tile, solved, space,
                [&](const Index& cell) { return estimate(tile, cell, time, solved); });
}

bool Resistivity::settle(const Tile& tile, double time, const kernels::SolveTask& solved,
                         Workspace& space) const {
  return revise(tile, solved, space, [&](const Index& cell) {
    const double used = solved.resistivity(0, cell);
    const double guess = estimate(tile, cell, time, solved);
    const bool agrees =
        guess == used || std::abs(guess - used) <= agreement * (impedance_in(solved, cell) + used);
    return agrees ? used : search(tile, cell, time, solved, guess);
  });
}

template <class Better>
bool Resistivity::revise(const Tile& tile, const kernels::SolveTask& solved, Workspace& space,
                         const Better& better) const {
  if (!law_.uses_current || solved.resistivity.data == nullptr) return false;
  bool changed = false;
  for_each_cell(tile, [&](const Index& cell) {
    if (solved.failed(0, cell) != 0) return;
    const double value = better(cell);
    changed |= std::exchange(space.resistivity(0, cell), value) != value;
  });
  return changed;
}

}  // namespace relplasma
