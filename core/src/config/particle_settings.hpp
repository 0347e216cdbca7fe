// The checked values of [particles].
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "relplasma/parameters.hpp"

namespace relplasma {

/// The formulas take the values of set_plasma_variables().
struct ParticleSettings {
  std::int64_t count = 0;  ///< 0 if they come from a file
  std::string path;        ///< of that file
  double charge_to_mass = 0;
  double start = 0;
  std::string pusher;

  Formula density;
  Formula temperature;
  bool with_flow = true;  ///< or else with `u`
  std::array<Formula, 3> u;
  int seed = 0;

  int tracks = 0;
  std::vector<std::int64_t> track_ids;
  int track_every = 1;

  [[nodiscard]] bool present() const { return count > 0 || !path.empty(); }
  [[nodiscard]] bool tracked() const { return tracks > 0 || !track_ids.empty(); }
};

}  // namespace relplasma
