// One measurement of `relplasma bench`.
#pragma once

#include <string>
#include <vector>

#include "solver/solver.hpp"

namespace relplasma {

struct Trial {
  std::string group;
  std::string label;
  std::vector<std::string> settings;  ///< "section.key=value": the whole config
  std::string simd = "auto";
  int threads = 1;
  int ranks = 1;
  std::string example{};  ///< the config that `settings` override, if any
  bool to_the_end = false;
  bool busy = false;  ///< another thread keeps one core busy meanwhile
};

struct Measurement {
  Trial trial;  ///< with the vector target that really ran
  std::string cells;
  double rate = 0;                  ///< cell updates per second
  double bytes_per_cell = 0;        ///< of the solver's arrays
  std::vector<KernelTime> kernels;  ///< the first rank's, in seconds of one core per cell update
  double efficiency = 0;            ///< against one core; 0 where that was not measured
  std::string preset;
  double seconds = 0;  ///< of the steps that were timed
};

/// Steps as `relplasma run` does, history included, on all ranks of this program.
Measurement measure(const Trial& trial, const std::vector<std::filesystem::path>& plugin_paths,
                    double seconds);

/// Starts this program under `launcher`, on trial.ranks ranks. Throws SystemError if that fails.
Measurement measure_on_ranks(const Trial& trial,
                             const std::vector<std::filesystem::path>& plugin_paths, double seconds,
                             const std::string& launcher);

/// `races` are the rows of the list "time_to_error".
std::string as_json(const std::vector<Measurement>& measurements, const std::string& races);

}  // namespace relplasma
