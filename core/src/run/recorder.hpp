// Keeps a run's history, snapshots and checkpoints consistent with one another: all that a
// checkpoint counts on is on the disk before the checkpoint is.
#pragma once

#include <optional>

#include "output/checkpoint.hpp"
#include "output/history.hpp"
#include "run/log.hpp"
#include "run/progress.hpp"

namespace relplasma {

/// Every rank makes the same calls, except where a comment says otherwise. At each step a row, a
/// snapshot and a checkpoint are written at most once, however often they are asked for.
class Recorder {
 public:
  /// Drops what the folder holds beyond the solver's step; all of it without a `restored` record.
  Recorder(Path folder, const Case& run, Solver& solver, const std::optional<RunRecord>& restored,
           RunLog& log);

  /// A row that is there only because the run ends is dropped if the run goes on.
  enum class Row { regular, last };
  void add_row(Row kind);
  void write_snapshot();
  void write_checkpoint(double step_seconds);

  /// Brings history.csv and snapshots.xdmf up to date.
  void flush();
  /// The same for the history, without communicating. Returns whether it could; flush() says why
  /// not.
  bool try_flush_history();

 private:
  void open_history(const std::optional<RunRecord>& restored);
  void adopt_snapshots();
  void write_index();

  Path folder_;
  const Case& run_;
  Solver& solver_;
  RunLog& log_;
  RunRecord record_;
  std::optional<History> history_;  ///< on the root rank
  std::int64_t row_step_ = -1;
  std::int64_t snapshot_step_ = -1;
  std::int64_t checkpoint_step_ = -1;
  bool inherited_last_row_ = false;
  bool index_stale_ = true;
  double index_seconds_ = 0;  ///< what snapshots.xdmf last took to write
  Stopwatch since_index_;
};

}  // namespace relplasma
