#include "run/recorder.hpp"

#include <fmt/format.h>

#include <utility>

#include "output/history.hpp"
#include "output/layout.hpp"
#include "output/on_root.hpp"
#include "run/output_times.hpp"

namespace relplasma {
namespace {

// It follows from the clock alone, so a restarted run samples the same steps.
template <class Place>
bool is_due(const Samples<Place>& samples, const Clock& clock) {
  if (samples.places.empty()) return false;
  const auto [every, interval] = samples.cadence;
  if (interval == 0) return clock.step % every == 0;
  return clock.step == 0 ||
         next_multiple(clock.time - clock.dt, interval) < next_multiple(clock.time, interval);
}

}  // namespace

Recorder::Recorder(Path folder, const Case& run, Solver& solver,
                   const std::optional<RunRecord>& restored, RunLog& log)
    : folder_(std::move(folder)),
      run_(run),
      solver_(solver),
      log_(log),
      record_(restored.value_or(RunRecord{})),
      checkpoint_step_(restored ? solver.clock().step : -1) {
  on_root([&] {
    open_history();
    remove_file(folder_ / layout::summary);
  });
  auto last = static_cast<double>(row_step_);
  world::max({&last, 1});
  row_step_ = static_cast<std::int64_t>(last);
  world::together([&] {
    probes_.emplace(folder_, run.settings, solver, checkpoint_step_);
    tracks_.emplace(folder_, run.settings.particles, checkpoint_step_);
  });

  const auto add_series = [&](const SeriesPlan& plan) {
    series_.emplace_back(folder_, plan, run, solver, checkpoint_step_, log);
  };
  const OutputSettings& output = run.settings.output;
  add_series({.series = layout::snapshots, .fields = output.fields, .with_particles = true});
  for (const SliceSettings& slice : output.slices.places) {
    add_series({layout::slice(slice.name), output.slices.fields, slice.cuts});
  }
}

void Recorder::open_history() {
  const Path path = folder_ / layout::history;
  const auto columns = history_columns_of(run_);
  row_step_ = history_.emplace(path, columns, checkpoint_step_).last_step();
  inherited_last_row_ = row_step_ > record_.history_step;
  if (row_step_ < record_.history_step) {
    log_.warn(fmt::format("{} has lost rows up to step {}, so it will have a gap", path.string(),
                          record_.history_step));
  }
}

void Recorder::add_row(Row kind) {
  const Clock& clock = solver_.clock();
  if (row_step_ == clock.step) return;
  const Diagnostics diagnostics = solver_.diagnose();
  for (const std::string& warning : solver_.take_warnings()) log_.warn(warning);
  row_step_ = clock.step;
  if (kind == Row::regular) record_.history_step = clock.step;
  if (!history_) return;
  if (std::exchange(inherited_last_row_, false)) history_->drop_last_row();
  history_->add(clock.step, history_row(clock, diagnostics));
}

void Recorder::sample() {
  if (probes_ && is_due(run_.settings.output.probes, solver_.clock())) probes_->sample();
  if (tracks_) tracks_->sample(solver_);
}

bool Recorder::slices_due() const { return is_due(run_.settings.output.slices, solver_.clock()); }

void Recorder::write_slices() {
  for (std::size_t n = 1; n < series_.size(); ++n) series_[n].write();
}

void Recorder::write_snapshot() {
  series_.front().write();
  world::together([&] { flush_rows(); });
}

void Recorder::write_checkpoint(double step_seconds) {
  const std::int64_t step = solver_.clock().step;
  if (checkpoint_step_ == step) return;
  world::together([&] {
    if (history_) history_->sync();
    if (probes_) probes_->sync();
    if (tracks_) tracks_->sync();
  });
  record_.step_seconds = step_seconds;
  record_.snapshots = series_.front().stamps();
  relplasma::write_checkpoint(folder_ / layout::checkpoints.file(step), run_, solver_, record_);
  // The one to keep is the last that is known to be whole, not the newest by name.
  const std::int64_t previous = std::exchange(checkpoint_step_, step);
  on_root([&] {
    for (const std::int64_t other : layout::checkpoints.steps(folder_)) {
      if (other != step && other != previous)
        remove_file(folder_ / layout::checkpoints.file(other));
    }
  });
}

void Recorder::flush() {
  world::together([&] { flush_rows(); });
  for (SeriesWriter& series : series_) series.flush();
}

void Recorder::flush_rows() {
  if (history_) history_->flush();
  if (probes_) probes_->flush();
  if (tracks_) tracks_->flush();
}

bool Recorder::try_flush_rows() {
  try {
    flush_rows();
    return true;
  } catch (const SystemError&) {
    return false;
  }
}

}  // namespace relplasma
