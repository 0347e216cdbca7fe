#include "solver/body/body.hpp"

#include <fmt/format.h>

#include <atomic>
#include <cmath>

#include "parallel/communicator.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {

Body::Body(const Plan& plan, TileTeam& team, MetricArrays& metrics)
    : plan_(plan),
      team_(team),
      metrics_(metrics),
      region_(plan, team),
      potential_(plan),
      background_(plan, team, metrics, potential_),
      matter_(plan, team, region_, potential_),
      vacuum_(plan, metrics) {}

std::vector<double> Body::sample_times() const {
  constexpr int count = 17;
  const Settings::Time& time = plan_.run.settings.time;
  std::vector<double> times{time.start};
  if (!plan_.run.settings.body.uses_time && !potential_.moves()) return times;
  for (int n = 1; n < count; ++n)
    times.push_back(std::lerp(time.start, time.end, (n - 0.1 / pi) / (count - 1)));
  return times;
}

bool Body::check_speed(double time) const {
  const Mesh& mesh = plan_.domain.mesh;
  std::atomic<bool> moves_at_edge = false;
  team_.for_each_patch([&](const Patch& patch, Workspace&) {
    for (const Index& own : region_.cells(patch.number)) {
      const Index cell = plus(plan_.domain.first, own);
      const Vec3 v = plan_.run.settings.body.velocity(mesh.center(cell), time);
      if (const std::string fault = fault_of_velocity(v, mesh, cell, time); !fault.empty())
        throw InputError(fault);
      if (dot(v, v) > 0 && region_.is_at_edge(own)) moves_at_edge = true;
    }
  });
  team_.rethrow();
  return world::any(moves_at_edge);
}

double Body::current_outside(const ConstView& field, bool first_look) {
  vacuum_.begin_again();
  world::together([&] {
    for_each_index({0, 0, 0}, plan_.domain.cells, [&](const Index& cell) {
      if (region_.distance(cell) <= BodyRegion::reach) return;
      vacuum_.add(
          cell, [&](const Index& other) { return vector_at(field, other); }, first_look);
    });
  });
  return vacuum_.local_current_over_all_ranks();
}

std::string Body::fault_of_background(double time, bool first_look) {
  move_background(time);
  team_.rethrow();
  const double current = current_outside(metrics_.on(team_.patches()[0]).vacuum, first_look);
  if (current == 0) return {};
  return fmt::format(
      "physics.background_field: at t = {:.6g} the background field carries a current outside the "
      "body, which the scheme would ignore: its curl reaches {:.2g} of B over a cell's width. Turn "
      "the key off. If the field has no such current, it is too steep for these cells, or a mirror "
      "cuts it where it is not its own image",
      time, current);
}

void Body::check_background() {
  world::together(
      [&] { frozen_ = std::make_unique<FrozenCheck>(plan_, team_, region_, potential_); });
  for (const double time : sample_times()) {
    if (const std::string fault = frozen_->fault(time); !fault.empty()) throw InputError(fault);
  }
  const double start = plan_.run.settings.time.start;
  if (const std::string fault = fault_of_background(start, true); !fault.empty())
    throw InputError(fault);
  may_gain_current_ = potential_.has_remainder();
  for (int n = 1; n <= potential_.terms(); ++n)
    may_gain_current_ = may_gain_current_ || current_outside(background_.part(n), false) > 0;
}

void Body::check(Halo& halo) {
  if (!region_.present()) return;
  if (std::string thin = region_.check(halo); !thin.empty()) warnings_.push_back(std::move(thin));
  bool moves_at_edge = false;
  for (const double time : sample_times()) moves_at_edge = check_speed(time) || moves_at_edge;
  if (moves_at_edge) {
    warnings_.emplace_back(
        "the body's matter moves where it touches a side of the box, so its force, torque and "
        "energy_body include what that side does to it. The plasma is not affected if the body is "
        "thick there");
  }
  if (plan_.run.settings.background_field) check_background();
}

bool Body::holds_current(const ConstView& b) const {
  constexpr double negligible = 1e-6;  // of the greatest energy density
  const auto square = [&](const Index& cell) {
    return dot(vector_at(b, cell), vector_at(b, cell));
  };
  double greatest = 0;
  for_each_index({0, 0, 0}, plan_.domain.cells,
                 [&](const Index& cell) { greatest = std::max(greatest, square(cell)); });
  world::max({&greatest, 1});
  VacuumCheck check(plan_, metrics_);
  world::together([&] {
    for (const Patch& patch : team_.patches()) {
      for (const Index& cell : region_.cells(patch.number)) {
        if (!(square(cell) > negligible * greatest)) continue;
        check.add(cell, [&](const Index& other) { return vector_at(b, other); });
      }
    }
  });
  return check.current_over_all_ranks() > 0;
}

std::vector<std::string> Body::start_warnings(const ConstView& primitives) const {
  std::vector<std::string> warnings = warnings_;
  if (region_.present() && !plan_.run.settings.background_field &&
      holds_current(primitives.from(slot::b))) {
    warnings.emplace_back(
        "the initial B carries a current in the body, and the scheme's damping will wear that "
        "away: a star of six cells' radius loses a fifth of its power in a turn. If there is no "
        "current outside the body, physics.background_field = true keeps the field");
  }
  return warnings;
}

void Body::check_again(std::int64_t step, double time) {
  constexpr int period = 20;
  if (!frozen_ || (!plan_.run.settings.body.uses_time && !potential_.moves())) return;
  std::string fault = step % period == 0 ? frozen_->fault(time) : "";
  if (fault.empty() && may_gain_current_) fault = fault_of_background(time, false);
  if (!fault.empty()) throw SolutionError(fault);
}

}  // namespace relplasma
