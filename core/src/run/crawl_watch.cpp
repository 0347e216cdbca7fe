#include "run/crawl_watch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace relplasma {
namespace {

// Over so many steps, a run that recovers from a few halvings is not slow enough to count.
constexpr int judged_steps = 100;
constexpr double least_slowdown = 4;

}  // namespace

void CrawlWatch::step_planned(double reach) {
  before_ = solver_.clock();
  planned_ = reach - before_.time;
}

// The factors that lead from the CFL's step to the one that was taken.
void CrawlWatch::blame() {
  const Clock& clock = solver_.clock();
  const double limit = solver_.step_limit();
  lost_[solver_.plugin_limits_step() ? source_rate : coupling] +=
      std::log(solver_.cfl_step() / limit);
  lost_[held_back_by_] -= std::log(before_.step_fraction);
  lost_[snapshots] += std::log(limit * before_.step_fraction / planned_);
  Cause cut_by = source_switch;
  if (clock.retried_steps > before_.retried_steps) {
    held_back_by_ = cut_by = retries;
  } else if (clock.step_fraction < before_.step_fraction) {
    held_back_by_ = cut_by = repair;
  }
  lost_[cut_by] += std::log(planned_ / clock.dt);
}

std::string CrawlWatch::explain(Cause cause) const {
  switch (cause) {
    case coupling:
      return "the integrator's source is explicit, so a step must resolve the plasma's "
             "oscillation, gyration and friction. An IMEX integrator (integrator.name) has no such "
             "limit";
    case source_rate:
      return "a step must resolve the fastest rate of sources.use. Lower or cap that rate, if the "
             "physics allows";
    case source_switch:
      return "a rate of sources.use keeps jumping, and steps are cut short at each jump. A smooth "
             "law needs no such cuts";
    case repair:
      return "the repair keeps acting, and its first-order flux needs a shorter step than "
             "time.cfl gives. Lower time.cfl";
    case snapshots:
      return "steps are cut short to land on the snapshots' times. Write fewer snapshots";
    default:
      break;
  }
  const std::string& failure = solver_.last_failure();
  return fmt::format("steps fail and are retried at half their length, {} times so far{}",
                     solver_.clock().retried_steps,
                     failure.empty() ? "" : ". The last failed because " + failure);
}

std::optional<std::string> CrawlWatch::step_taken() {
  blame();
  const Clock& clock = solver_.clock();
  if (clock.step - opened_.step < judged_steps) return {};
  const double slowdown = judged_steps * solver_.cfl_step() / (clock.time - opened_.time);
  const auto cause = static_cast<Cause>(std::ranges::max_element(lost_) - lost_.begin());
  opened_ = clock;
  lost_ = {};
  if (slowdown < std::max(least_slowdown, 10 * told_[cause])) return {};
  told_[cause] = slowdown;
  return fmt::format(
      "at t = {:.6g} the run crawls: its last {} steps were {:.3g} times shorter than time.cfl "
      "allows, as {}",
      clock.time, judged_steps, slowdown, explain(cause));
}

}  // namespace relplasma
