// summary.json: how a run ended.
#pragma once

#include <string>
#include <string_view>

#include "output/files.hpp"
#include "solver/solver.hpp"

namespace relplasma {

enum class RunStatus { finished, stopped, failed };

struct Summary {
  RunStatus status = RunStatus::finished;
  std::string reason;
  Clock clock;
  double step_seconds = 0;  ///< with that of the runs which this one continues
  int threads = 1;

  [[nodiscard]] double cell_updates_per_second(const Mesh& mesh) const;
};

void write_summary(const Path& folder, const Case& run, const Summary& summary);

/// Whether the folder's summary says that a run finished or stopped, and so left a checkpoint.
bool ended_in_order(const Path& folder);

/// The text in quotes and on one line. Bytes that are not UTF-8 are taken as Latin-1.
std::string json_string(std::string_view text);

}  // namespace relplasma
