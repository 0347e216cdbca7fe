// From a run's last checkpoint to a new folder on another mesh, which a restart continues.
#pragma once

#include "wiring/case.hpp"

namespace relplasma {

/// A problem whose values lie on one mesh declares this flag. Regridding sets it, and only a
/// restart may then run the config.
inline constexpr std::string_view regridded_key = "problem.regridded";

struct RegridOptions {
  bool overwrite = false;
  int threads = 1;
  bool quiet = false;
};

/// Each case's folder is its output.directory. The old one is only read, and bad input is found
/// before anything is written. For one rank.
void regrid_case(const Case& old, const Case& fresh, const RegridOptions& options);

}  // namespace relplasma
