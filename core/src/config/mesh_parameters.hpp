// The sections [mesh] and [boundary], whose keys depend on the dimension.
#pragma once

#include "config/config.hpp"
#include "config/settings.hpp"

namespace relplasma {

Mesh read_mesh(Config& config);
/// `settings` has its mesh, and gets its boundaries and the width of their absorbing layers.
void read_boundaries(Config& config, Settings& settings);

}  // namespace relplasma
