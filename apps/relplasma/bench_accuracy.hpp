// The part of `relplasma bench` that measures the time to a given error on exact solutions.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace relplasma {

/// One case under one preset, on finer and finer meshes.
struct Race {
  struct Lap {
    int cells = 0;  ///< along each axis
    double error = 0;
    double seconds = 0;
  };

  std::string label;
  std::string preset;
  std::vector<std::string> settings;
  int dimension = 1;
  double target = 0;  ///< L1 error of Bz

  std::vector<Lap> laps;
  double seconds =
      0;  ///< at the target, by a power law through the last two laps; NaN if none holds
  bool extrapolated = false;
};

std::vector<Race> races(bool quick);

/// On one thread. Refines until the error is below the target or a lap has taken `patience`
/// seconds.
void run_race(Race& race, const std::vector<std::filesystem::path>& plugin_paths, double patience);

std::string race_table(const std::vector<Race>& races);
/// The rows of a JSON list.
std::string races_as_json(const std::vector<Race>& races);

}  // namespace relplasma
