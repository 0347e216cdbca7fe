#include "solver/stepping/resistivity.hpp"

#include <fmt/format.h>

#include <cmath>

#include "solver/mesh/problem_states.hpp"

namespace relplasma {
namespace {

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

bool Resistivity::follow_current(const Tile& tile, double time, const kernels::SolveTask& solved,
                                 Workspace& space) const {
  if (!law_.uses_current || solved.resistivity.data == nullptr) return false;
  const Physics& physics = plan_.physics();
  bool changed = false;
  for_each_cell(tile, [&](const Index& cell) {
    if (solved.failed(0, cell) != 0) return;
    const State state = state_at(solved.primitives, cell);
    const double current = current_in(physics, state);
    const double used = space.resistivity(0, cell);
    const double wanted = at(tile, cell, time, current);
    if (wanted == used) return;
    // In the stage the resistivity is in series with the vacuum's capacity and the plasma's
    // inertia.
    const double tau = solved.tau * (solved.lapse.data != nullptr ? solved.lapse(0, cell) : 1);
    const double impedance = physics.kappa * tau + 1 / (tau * mobility(physics, state));
    space.resistivity(0, cell) = root_between(used, wanted - used, wanted, [&](double trial) {
      return at(tile, cell, time, current * (impedance + used) / (impedance + trial)) - trial;
    });
    changed = true;
  });
  return changed;
}

}  // namespace relplasma
