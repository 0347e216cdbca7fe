// Where a run has got to. With the saved arrays, this is all that a restart needs.
#pragma once

#include <cstdint>
#include <map>
#include <string>

namespace relplasma {

struct Clock {
  std::int64_t step = 0;
  double time = 0;
  double dt = 0;                    ///< of the last step
  double step_fraction = 1;         ///< below 1 while the step recovers from a retry
  std::int64_t repaired_cells = 0;  ///< how often a cell has been marked, since the run began
  std::int64_t retried_steps = 0;   ///< how often a step has been halved, since the run began
};

/// What the history and the warnings remember of the run so far, by name.
using Accounts = std::map<std::string, double>;

}  // namespace relplasma
