// Checkpoints: the conserved variables and all else that a restart needs, with checksums.
// Every rank must call each function, and all throw the same errors.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "output/particle_lists.hpp"
#include "output/snapshot.hpp"

namespace relplasma {

/// Values as json_string() gives them, by "section.key".
using ConfigValues = std::map<std::string, std::string>;
ConfigValues config_values(const Case& run);

/// What the run has done so far, besides the solver's own state.
struct RunRecord {
  double step_seconds = 0;
  std::int64_t history_step = -1;  ///< of the last regular row
  std::vector<SnapshotStamp> snapshots;
};

struct CheckpointHeader {
  Clock clock;
  RunRecord record;
  ConfigValues config;
  Accounts accounts;
  std::map<std::string, std::uint64_t> checksums;  ///< by variable
  SavedLists particles;
};

void write_checkpoint(const Path& path, const Case& run, const Solver& solver,
                      const RunRecord& record);

/// Throws SystemError if the file is damaged, and InputError if a later release wrote it.
CheckpointHeader read_checkpoint_header(const Path& path);

/// Sets the solver's clock and variables. Throws SystemError if the file is damaged.
void read_checkpoint_state(const Path& path, const CheckpointHeader& header, Solver& solver);

}  // namespace relplasma
