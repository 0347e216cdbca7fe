#include "solver/body/body.hpp"

#include <cmath>

#include "parallel/communicator.hpp"
#include "solver/mesh/problem_states.hpp"
#include "solver/mesh/vacuum_check.hpp"

namespace relplasma {

Body::Body(const Plan& plan, TileTeam& team, MetricArrays& metrics)
    : plan_(plan),
      team_(team),
      metrics_(metrics),
      region_(plan, team),
      potential_(plan),
      background_(plan, team, metrics, potential_),
      matter_(plan, team, region_, potential_) {}

std::vector<double> Body::sample_times(int count) const {
  const Settings::Time& time = plan_.run.settings.time;
  std::vector<double> times{time.start};
  if (!plan_.run.settings.body.uses_time && !potential_.moves()) return times;
  for (int n = 1; n < count; ++n)
    times.push_back(std::lerp(time.start, time.end, (n - 0.1 / pi) / (count - 1)));
  return times;
}

void Body::check_speed(double time) const {
  const Mesh& mesh = plan_.domain.mesh;
  team_.for_each_patch([&](const Patch& patch, Workspace&) {
    for (const Index& own : region_.cells(patch.number)) {
      const Index cell = plus(plan_.domain.first, own);
      const Vec3 v = plan_.run.settings.body.velocity(mesh.center(cell), time);
      if (const std::string fault = fault_of_velocity(v, mesh, cell, time); !fault.empty())
        throw InputError(fault);
    }
  });
  team_.rethrow();
}

void Body::require_vacuum_outside() {
  VacuumCheck check(plan_, metrics_);
  const auto background = [&](const Index& cell) { return metrics_.background(cell); };
  for (const double time : sample_times(potential_.moves() ? 5 : 1)) {
    move_background(time);
    team_.rethrow();
    for_each_index({0, 0, 0}, plan_.domain.cells, [&](const Index& cell) {
      if (region_.distance(cell) <= BodyRegion::reach) return;
      check.add(cell, background, time == plan_.run.settings.time.start);
    });
    require_no_current(check, " outside the body");
  }
}

// That of the initial B, in cells whose differences stay within the body.
bool Body::holds_current() const {
  VacuumCheck check(plan_, metrics_);
  const auto field = [&](const Index& cell) { return sample_initial_field(plan_, cell, false); };
  world::together([&] {
    for (const Patch& patch : team_.patches()) {
      const std::span cells = region_.cells(patch.number);
      for (std::size_t n = 0; n < cells.size(); n += 1 + cells.size() / 20)
        check.add(cells[n], field);
    }
  });
  return check.current_over_all_ranks() > 0;
}

std::vector<std::string> Body::check(Halo& halo) {
  if (!region_.present()) return {};
  std::vector<std::string> warnings;
  if (std::string thin = region_.check(halo); !thin.empty()) warnings.push_back(std::move(thin));
  world::together([&] { frozen_.emplace(plan_, team_, region_, potential_); });
  for (const double time : sample_times(17)) check_speed(time);
  for (const double time : sample_times(17)) {
    if (const std::string fault = frozen_->fault(time); !fault.empty()) throw InputError(fault);
  }
  if (plan_.run.settings.background_field) {
    require_vacuum_outside();
  } else if (holds_current()) {
    warnings.emplace_back(
        "the initial B carries a current in the body, and the scheme's damping will wear that "
        "away: a star of six cells' radius loses a fifth of its power in a turn. If there is no "
        "current outside the body, physics.background_field = true keeps the field");
  }
  return warnings;
}

void Body::require_frozen(double time) {
  if (!frozen_ || (!plan_.run.settings.body.uses_time && !potential_.moves())) return;
  if (const std::string fault = frozen_->fault(time); !fault.empty()) throw SolutionError(fault);
}

}  // namespace relplasma
