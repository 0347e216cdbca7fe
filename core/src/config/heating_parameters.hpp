// The key physics.electron_heating.
#pragma once

#include "config/section.hpp"
#include "config/settings.hpp"

namespace relplasma {

/// After the species, the units and the friction's keys.
void read_electron_heating(Config& config, Section& section, Settings& settings);

}  // namespace relplasma
