#include "solver/stepping/tracer_values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "parallel/communicator.hpp"
#include "relplasma/tracers.hpp"
#include "solver/mesh/box.hpp"

namespace relplasma {
namespace {

constexpr std::string_view account_prefix = "tracer ";

std::string account_name(const Plan& plan, std::size_t place) {
  return fmt::format("{}{} {}", account_prefix, plan.run.settings.tracers[place / 2].name,
                     place % 2 == 0 ? "minus least" : "greatest");
}

}  // namespace

TracerValues::TracerValues(const Plan& plan, TileTeam& team)
    : plan_(plan),
      team_(team),
      extremes_(2 * plan.run.settings.tracers.size(), -HUGE_VAL),
      seen_(team.patches().size(), extremes_) {}

double TracerValues::value(int tracer, bool of_problem, const Patch& patch, const Vec3& position,
                           double time) {
  const Settings::Tracer& own = plan_.run.settings.tracers[tracer];
  const double value = of_problem ? plan_.run.problem->tracer_value(tracer, position, time)
                                  : own.formula(position, {time});
  if (!std::isfinite(value)) {
    throw InputError(fmt::format("the problem gives tracer_{} = {} at ({}, {}, {}), t = {:.9g}",
                                 own.name, value, position.x, position.y, position.z, time));
  }
  double* seen = &seen_[patch.number][2 * tracer];
  if (-value > seen[0]) seen[0] = -value;
  if (value > seen[1]) seen[1] = value;
  return value;
}

void TracerValues::start(int tracer, const View& state, double time) {
  const bool of_problem = plan_.run.settings.tracers[tracer].of_problem;
  team_.for_each_patch([&](const Patch& patch, Workspace&) {
    for_each_cell(patch.tile, [&](const Index& cell) {
      state(tracer_slot(tracer), plus(patch.offset, cell)) =
          value(tracer, of_problem, patch, patch.tile.center(cell), time);
    });
  });
  gather();
}

double TracerValues::entering(int tracer, const Patch& patch, const Vec3& position, double time) {
  return value(tracer, plan_.run.settings.tracers[tracer].formula.empty(), patch, position, time);
}

void TracerValues::gather() {
  if (extremes_.empty()) return;
  team_.rethrow();
  for (std::vector<double>& seen : seen_) {
    for (std::size_t n = 0; n < seen.size(); ++n)
      extremes_[n] = std::max(extremes_[n], std::exchange(seen[n], -HUGE_VAL));
  }
  world::max(extremes_);
}

void TracerValues::save(Accounts& accounts) const {
  for (std::size_t n = 0; n < extremes_.size(); ++n)
    accounts[account_name(plan_, n)] = extremes_[n];
}

Accounts TracerValues::restore(Accounts accounts) {
  for (std::size_t n = 0; n < extremes_.size(); ++n) {
    const auto saved = accounts.extract(account_name(plan_, n));
    extremes_[n] = saved ? saved.mapped() : -HUGE_VAL;
  }
  for (const auto& [name, amount] : accounts) {
    if (!name.starts_with(account_prefix)) continue;
    const std::string rest = name.substr(account_prefix.size());
    throw InputError(fmt::format(
        "a restart can't drop tracer_{0}, which the checkpoint holds; give tracers.{0} a formula",
        rest.substr(0, rest.find(' '))));
  }
  return accounts;
}

}  // namespace relplasma
