#include "solver/stepping/source_steps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include "parallel/communicator.hpp"

namespace relplasma {
namespace {

// Of the sources' shortest time, for an error of under 1e-4 in each e-fold.
double planned_share(const Plan& plan) {
  return (plan.schedule.order >= 3 ? 0.1 : 0.02) / plan.sizes.greatest_lapse;
}
// Rates may rise in a step that is sound.
double greatest_share(const Plan& plan) { return 2.5 * planned_share(plan); }

// A switch that changes a cell by less than this in the step is left unresolved.
constexpr double negligible = 1e-4;
// Looking into smaller changes of a rate would cost two more evaluations in most steps.
constexpr double noticeable = 1.05;

// The greatest change of a rate, among those that change by more than a `factor`.
double change(const SourceSteps::Rates& one, const SourceSteps::Rates& other, double factor = 1) {
  double most = 0;
  for (std::size_t n = 0; n < one.size(); ++n) {
    const auto [low, high] = std::minmax(one[n], other[n]);
    if (high > factor * low) most = std::max(most, high - low);
  }
  return most;
}

}  // namespace

double checked_rate(const NamedSource& source, const Tile& tile, const ConstView& primitives,
                    double time) {
  const double rate = source.plugin->fastest_rate(tile, primitives, time);
  if (rate >= 0 && std::isfinite(rate)) return rate;
  throw SolutionError(fmt::format("the source {} gives {} as its fastest rate at t = {:.9g}",
                                  source.name, rate, time));
}

double unsurprising_rate(const Plan& plan, double dt, double expected) {
  return std::min(greatest_share(plan) / dt, 2 * expected + negligible / dt);
}

SourceSteps::Rates SourceSteps::measure(const ConstView& primitives, double time) {
  Rates rates(plan_.run.sources.size());
  std::mutex mutex;
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    const Timed timed(space, Kernel::source);
    for (std::size_t n = 0; n < rates.size(); ++n) {
      double rate = 0;
      body_.for_each_outside(patch, 0, [&](const Patch& part, const Index&) {
        rate = std::max(rate, checked_rate(plan_.run.sources[n], part.tile,
                                           primitives.shifted(part.offset), time));
      });
      const std::lock_guard lock(mutex);
      rates[n] = std::max(rates[n], rate);
    }
  });
  team_.rethrow();
  world::max(rates);
  return rates;
}

double SourceSteps::longest(const Rates& rates) const {
  return planned_share(plan_) / std::ranges::max(rates);
}

double SourceSteps::up_to_switch(const ConstView& primitives, double time, double end, double dt) {
  std::array times{time, end};
  std::array rates{measure(primitives, time), measure(primitives, end)};
  const double jump = change(rates[0], rates[1], noticeable);
  const bool unresolved = change(rates[0], rates[1], 2) * dt > 10 * negligible;
  if (jump * dt <= negligible) return dt;
  // Halves the interval for as long as one half holds most of the jump.
  double margin = 0;
  while (jump * (times[1] - times[0]) > 0.1 * negligible) {
    const double middle = (times[0] + times[1]) / 2;
    if (middle <= times[0] || middle >= times[1]) break;
    const Rates rate = measure(primitives, middle);
    const double early = change(rates[0], rate);
    const double late = change(rate, rates[1]);
    if (std::max(early, late) < 0.75 * jump) {
      margin = times[1] - times[0];  // for the tails of a switch that is smooth
      break;
    }
    times[early > late ? 1 : 0] = middle;
    rates[early > late ? 1 : 0] = rate;
  }
  const double width = times[1] - times[0];
  if (width > 0.3 * dt) return unresolved ? dt / 2 : dt;
  const double before = times[0] - margin - time;
  return before > 0.5 * width ? before : std::min(dt, times[1] + margin - time);
}

double SourceSteps::shorten(const ConstView& primitives, double rate, double time, double seen,
                            double dt) {
  const double shorter = up_to_switch(primitives, time, seen, dt);
  if (shorter < dt && time + shorter < seen) return shorter;
  return rate * dt > greatest_share(plan_) ? dt / 2 : dt;
}

double SourceSteps::review(const Rates& before, const Rates& after, const ConstView& primitives,
                           double time, double dt) {
  if (const double rate = std::ranges::max(after); rate * dt > greatest_share(plan_))
    return shorten(primitives, rate, time, time + dt, dt);
  if (change(before, after, noticeable) * dt <= negligible) return dt;
  return std::min(dt, up_to_switch(primitives, time, time + dt, dt));
}

}  // namespace relplasma
