// The files of the snapshots, or of one slice, with their XDMF index.
#pragma once

#include <vector>

#include "output/snapshot.hpp"
#include "run/log.hpp"
#include "run/progress.hpp"

namespace relplasma {

/// Every rank makes the same calls.
class SeriesWriter {
 public:
  /// Keeps the files that the folder has up to step `keep_until`, and removes the others.
  SeriesWriter(Path folder, SeriesPlan plan, const Case& run, Solver& solver,
               std::int64_t keep_until, RunLog& log);

  /// Writes the solver's step, unless it has a file.
  void write();
  /// Brings the index up to date.
  void flush();

  /// Empty except on the root rank.
  [[nodiscard]] std::vector<SnapshotStamp> stamps() const;

 private:
  void adopt(std::int64_t keep_until, RunLog& log);
  void write_index();

  Path folder_;
  SeriesPlan plan_;
  const Case& run_;
  Solver& solver_;
  std::vector<SnapshotContent> files_;  ///< on the root rank
  std::int64_t last_step_ = -1;
  bool index_stale_ = true;
  double index_seconds_ = 0;  ///< what the index last took to write
  Stopwatch since_index_;
};

}  // namespace relplasma
