#include "run/time_loop.hpp"

#include <fmt/format.h>

#include <array>

#include "parallel/communicator.hpp"
#include "run/crawl_watch.hpp"
#include "run/output_times.hpp"
#include "run/signals.hpp"

namespace relplasma {
namespace {

// Seconds for which rows of the history and the probes may wait in memory.
constexpr double flush_period = 1;

}  // namespace

TimeLoop::TimeLoop(const Settings& settings, Solver& solver, Recorder& recorder, RunLog& log,
                   const Stopwatch& wall, double step_seconds)
    : settings_(settings),
      solver_(solver),
      recorder_(recorder),
      log_(log),
      wall_(wall),
      step_seconds_(step_seconds),
      next_flush_(wall.seconds() + flush_period) {}

double TimeLoop::step_seconds() const {
  return step_seconds_ + (stepping_ ? stepping_->seconds() : 0);
}

void TimeLoop::pause() {
  step_seconds_ = step_seconds();
  stepping_.reset();
}

bool TimeLoop::is_done(std::int64_t step, double time) const {
  const Settings::Time& limits = settings_.time;
  return time >= limits.end || (limits.max_steps >= 0 && step >= limits.max_steps);
}

// The loop's only communication in a step: a signal or a full disk may reach one rank alone.
TimeLoop::Requests TimeLoop::agree_on_requests(double now) {
  bool flush_failed = false;
  if (now >= next_flush_) {
    next_flush_ = now + flush_period;
    flush_failed = !recorder_.try_flush_rows();
  }
  const double limit = settings_.time.wall_limit;
  const double period = settings_.output.checkpoint_wall_interval;
  const auto flag = [](bool raised) { return raised ? 1.0 : 0.0; };
  std::array flags{static_cast<double>(stop_signal()), flag(limit > 0 && now >= limit),
                   flag(flush_failed), flag(period > 0 && now - last_checkpoint_ >= period)};
  world::max(flags);
  return {static_cast<int>(flags[0]), flags[1] != 0, flags[2] != 0, flags[3] != 0};
}

void TimeLoop::write_output(bool snapshot, bool checkpoint) {
  pause();
  try {
    if (recorder_.slices_due()) recorder_.write_slices();
    if (snapshot) recorder_.write_snapshot();
  } catch (const SystemError&) {
    // The run ends here, but a restart can write this file if a checkpoint still fits.
    try {
      recorder_.write_checkpoint(step_seconds_);
    } catch (const SystemError& error) {
      log_.record(fmt::format("no last checkpoint: {}", error.what()));
    }
    throw;
  }
  if (!checkpoint) return;
  recorder_.write_checkpoint(step_seconds_);
  last_checkpoint_ = wall_.seconds();
}

TimeLoop::Requests TimeLoop::advance() {
  const Clock& clock = solver_.clock();
  const Settings::Output& output = settings_.output;
  double snapshot_time = next_snapshot_time(clock.time, settings_);
  double checkpoint_time = next_multiple(clock.time, output.checkpoint_interval);
  double now = wall_.seconds();
  Progress progress(log_, settings_, solver_, now);
  CrawlWatch crawl(solver_);
  Requests requests;
  while (!requests.stop() && !is_done(clock.step, clock.time)) {
    if (!stepping_) stepping_.emplace();
    // A stop is decided before the step, so that the last row has its Ampere residual.
    requests = agree_on_requests(now);
    if (requests.flush) recorder_.flush();
    const double reach = solver_.plan_step(snapshot_time);
    progress.step_planned();
    crawl.step_planned(reach);
    const bool regular = output.history_every > 0 && (clock.step + 1) % output.history_every == 0;
    solver_.take_step(regular || requests.stop() || is_done(clock.step + 1, reach));
    for (const std::string& warning : solver_.take_warnings()) log_.warn(warning);
    if (const auto warning = crawl.step_taken()) log_.warn(*warning);

    const bool done = is_done(clock.step, clock.time);
    if (regular || done || requests.stop()) {
      recorder_.add_row(regular ? Recorder::Row::regular : Recorder::Row::last);
    }
    recorder_.sample();
    const bool snapshot = done || clock.time >= snapshot_time;
    const bool checkpoint = requests.checkpoint || clock.time >= checkpoint_time;
    if (snapshot || checkpoint || recorder_.slices_due()) {
      write_output(snapshot, checkpoint);
      if (snapshot) snapshot_time = next_snapshot_time(clock.time, settings_);
      checkpoint_time = next_multiple(clock.time, output.checkpoint_interval);
    }
    now = wall_.seconds();
    progress.step_taken(now);
  }
  return requests;
}

TimeLoop::Ending TimeLoop::run() {
  const Clock& clock = solver_.clock();
  const auto conclude = [&](bool snapshot) {
    recorder_.add_row(Recorder::Row::last);
    write_output(snapshot, true);
    recorder_.flush();
  };
  if (clock.step == 0) recorder_.add_row(Recorder::Row::regular);
  recorder_.sample();
  write_output(is_snapshot_time(clock.time, settings_), false);

  Requests requests;
  try {
    requests = advance();
  } catch (const SolutionError&) {
    try {
      conclude(true);
      log_.info(fmt::format("saved the last good state, of step {}", clock.step));
    } catch (const std::runtime_error& error) {
      log_.warn(fmt::format("the last good state is not saved: {}", error.what()));
    }
    throw;
  }
  const bool done = is_done(clock.step, clock.time);
  conclude(done);
  if (done) {
    return {RunStatus::finished, clock.time >= settings_.time.end ? "time.end" : "time.max_steps"};
  }
  return {RunStatus::stopped,
          requests.signal != 0 ? signal_name(requests.signal) : "time.wall_limit"};
}

}  // namespace relplasma
