#include "run/progress.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace relplasma {
namespace {

constexpr double status_period = 0.2;
// Log lines thin out as the run goes on.
constexpr double shortest_line_period = 5;
constexpr double longest_line_period = 300;

// A counter is reported when it first rises, and then whenever it has grown tenfold.
bool is_news(std::int64_t count, std::int64_t& noted) {
  if (count == 0 || count < 10 * noted) return false;
  noted = count;
  return true;
}

}  // namespace

std::string duration_text(double seconds) {
  if (seconds < 59.5) return fmt::format("{:.2g} s", seconds);
  const double whole = std::round(seconds);
  if (whole < 3600) {
    return fmt::format("{:.0f} min {:02.0f} s", std::floor(whole / 60), std::fmod(whole, 60));
  }
  return fmt::format("{:.0f} h {:02.0f} min", std::floor(whole / 3600),
                     std::floor(std::fmod(whole, 3600) / 60));
}

Progress::Progress(RunLog& log, const Settings& settings, const Solver& solver, double now)
    : log_(log),
      settings_(settings),
      solver_(solver),
      start_{now, solver.clock()},
      noted_(solver.clock()),
      next_status_(log.has_status_line() ? now + status_period : HUGE_VAL),
      next_line_(now + shortest_line_period) {}

void Progress::step_planned() {
  if (source_limit_noted_ || !solver_.source_limits_step()) return;
  source_limit_noted_ = true;
  const bool plugin = solver_.plugin_limits_step();
  log_.info(fmt::format("step {}: {}, not the CFL number, limits the step, to dt = {:.3g}{}",
                        solver_.clock().step + 1,
                        plugin ? "the fastest rate of sources.use" : "the source",
                        solver_.step_limit(),
                        plugin ? "" : "; an integrator with an implicit source has no such limit"));
}

void Progress::step_taken(double now) {
  const Clock& clock = solver_.clock();
  if (is_news(clock.repaired_cells, noted_.repaired_cells)) {
    log_.info(fmt::format("step {}: cells repaired with the first-order flux so far: {}",
                          clock.step, clock.repaired_cells));
  }
  if (is_news(clock.retried_steps, noted_.retried_steps)) {
    log_.info(fmt::format("step {}: steps retried at half their length so far: {}", clock.step,
                          clock.retried_steps));
  }
  if (now >= next_status_) {
    next_status_ = now + status_period;
    log_.show_status(line(now));
  }
  if (now >= next_line_) {
    next_line_ =
        now + std::clamp((now - start_.now) / 4, shortest_line_period, longest_line_period);
    if (log_.has_status_line()) {
      log_.record(line(now));
    } else {
      log_.info(line(now));
    }
  }
}

std::string Progress::line(double now) const {
  const Clock& clock = solver_.clock();
  const Settings::Time& time = settings_.time;
  const double elapsed = now - start_.now;
  const auto steps = static_cast<double>(clock.step - start_.clock.step);
  double left = elapsed * (time.end - clock.time) / (clock.time - start_.clock.time);
  if (time.max_steps >= 0) {
    left = std::min(left, elapsed * static_cast<double>(time.max_steps - clock.step) / steps);
  }
  return fmt::format("t = {:.5g} ({:.0f}%), step {}, {:.3g} M cell updates/s, {} left", clock.time,
                     std::floor(100 * (clock.time - time.start) / (time.end - time.start)),
                     clock.step,
                     1e-6 * steps * static_cast<double>(settings_.mesh.cell_count()) / elapsed,
                     duration_text(left));
}

}  // namespace relplasma
