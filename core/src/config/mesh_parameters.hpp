// The sections [mesh] and [boundary], whose keys depend on the dimension.
#pragma once

#include "config/config.hpp"
#include "relplasma/plugin.hpp"

namespace relplasma {

Mesh read_mesh(Config& config);
Boundaries read_boundaries(Config& config, int dimension);

}  // namespace relplasma
