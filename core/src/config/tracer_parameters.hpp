// The section [tracers].
#pragma once

#include <vector>

#include "config/config.hpp"
#include "config/settings.hpp"

namespace relplasma {

/// The problem's tracers, and then the config's own. Leaves their names in `config`, for the
/// formulas and the lists of fields that are read later.
std::vector<Settings::Tracer> read_tracers(Config& config,
                                           const std::vector<std::string>& of_problem);

}  // namespace relplasma
