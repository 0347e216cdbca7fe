#include "run/recorder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "output/layout.hpp"
#include "output/on_root.hpp"
#include "output/xdmf.hpp"

namespace relplasma {

Recorder::Recorder(Path folder, const Case& run, Solver& solver,
                   const std::optional<RunRecord>& restored, RunLog& log)
    : folder_(std::move(folder)),
      run_(run),
      solver_(solver),
      log_(log),
      record_(restored.value_or(RunRecord{})),
      checkpoint_step_(restored ? solver.clock().step : -1) {
  on_root([&] {
    open_history(restored);
    remove_file(folder_ / layout::summary);
    adopt_snapshots();
  });
  std::array last{static_cast<double>(row_step_), static_cast<double>(snapshot_step_)};
  world::max(last);
  row_step_ = static_cast<std::int64_t>(last[0]);
  snapshot_step_ = static_cast<std::int64_t>(last[1]);
  write_xdmf_mesh(folder_, solver.domain());
}

void Recorder::open_history(const std::optional<RunRecord>& restored) {
  const Path path = folder_ / layout::history;
  row_step_ =
      history_
          .emplace(path, history_header(run_.problem->history_columns(), budget_columns(run_)),
                   restored ? checkpoint_step_ : -1)
          .last_step();
  inherited_last_row_ = row_step_ > record_.history_step;
  if (row_step_ < record_.history_step) {
    log_.warn(fmt::format("{} has lost rows up to step {}, so it will have a gap", path.string(),
                          record_.history_step));
  }
}

// The snapshots after the checkpoint will be written again, perhaps at other steps.
void Recorder::adopt_snapshots() {
  const std::vector<std::int64_t> steps = layout::snapshots.steps(folder_);
  const auto lacks = [&](const SnapshotStamp& snapshot) {
    return !std::binary_search(steps.begin(), steps.end(), snapshot.step);
  };
  std::vector<SnapshotStamp>& known = record_.snapshots;
  const SnapshotStamp present{checkpoint_step_, solver_.clock().time};
  if (known.empty() || known.back().step != present.step) known.push_back(present);
  std::erase_if(known, lacks);
  if (!known.empty()) snapshot_step_ = known.back().step;

  const auto later = std::upper_bound(steps.begin(), steps.end(), checkpoint_step_);
  if (later == steps.end()) return;
  log_.info(fmt::format("snapshots dropped, to be written again: {}", steps.end() - later));
  write_index();
  std::for_each(later, steps.end(),
                [&](std::int64_t step) { remove_file(folder_ / layout::snapshots.file(step)); });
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
  history_->add(clock, diagnostics);
}

void Recorder::write_snapshot() {
  const Clock& clock = solver_.clock();
  if (snapshot_step_ == clock.step) return;
  relplasma::write_snapshot(folder_, solver_);
  snapshot_step_ = clock.step;
  record_.snapshots.push_back({clock.step, clock.time});
  index_stale_ = true;
  on_root([&] {
    history_->flush();
    // The index is rewritten whole, which must not come to dominate a run with many snapshots.
    if (since_index_.seconds() > 20 * index_seconds_) write_index();
  });
}

void Recorder::write_index() {
  const Stopwatch watch;
  write_xdmf(folder_, run_.settings.mesh, record_.snapshots);
  index_stale_ = false;
  index_seconds_ = watch.seconds();
  since_index_ = {};
}

void Recorder::write_checkpoint(double step_seconds) {
  const std::int64_t step = solver_.clock().step;
  if (checkpoint_step_ == step) return;
  on_root([&] { history_->sync(); });
  record_.step_seconds = step_seconds;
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
  on_root([&] {
    history_->flush();
    if (index_stale_) write_index();
  });
}

bool Recorder::try_flush_history() {
  try {
    if (history_) history_->flush();
    return true;
  } catch (const SystemError&) {
    return false;
  }
}

}  // namespace relplasma
