// Keeps a run's history, snapshots, samples and checkpoints consistent with one another: all that
// a checkpoint counts on is on the disk before the checkpoint is.
#pragma once

#include <optional>
#include <vector>

#include "output/checkpoint.hpp"
#include "output/probes.hpp"
#include "output/table.hpp"
#include "output/tracks.hpp"
#include "run/log.hpp"
#include "run/series_writer.hpp"

namespace relplasma {

/// Every rank makes the same calls, except where a comment says otherwise. At each step each kind
/// of output is written at most once, however often it is asked for.
class Recorder {
 public:
  /// Drops what the folder holds beyond the solver's step; all of it without a `restored` record.
  Recorder(Path folder, const Case& run, Solver& solver, const std::optional<RunRecord>& restored,
           RunLog& log);

  /// A row that is there only because the run ends is dropped if the run goes on.
  enum class Row { regular, last };
  void add_row(Row kind);
  /// Samples the probes and the particles' tracks, if they are due.
  void sample();
  [[nodiscard]] bool slices_due() const;
  void write_slices();
  void write_snapshot();
  void write_checkpoint(double step_seconds);

  /// Brings the history, the probes' files and the XDMF indexes up to date.
  void flush();
  /// The same for the history and the probes, without communicating. Returns whether it could;
  /// flush() says why not.
  bool try_flush_rows();

 private:
  void open_history();
  void flush_rows();

  Path folder_;
  const Case& run_;
  Solver& solver_;
  RunLog& log_;
  RunRecord record_;
  std::optional<Table> history_;  ///< on the root rank
  std::optional<Probes> probes_;
  std::optional<Tracks> tracks_;
  std::vector<SeriesWriter> series_;  ///< the snapshots, then the slices
  std::int64_t row_step_ = -1;
  std::int64_t checkpoint_step_ = -1;
  bool inherited_last_row_ = false;
};

}  // namespace relplasma
