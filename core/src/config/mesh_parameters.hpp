// The section [mesh].
#pragma once

#include "config/config.hpp"
#include "config/settings.hpp"

namespace relplasma {

/// Sets the mesh, its grid and its boundaries. `geometry` is null in Cartesian space.
void read_mesh(Config& config, const Geometry* geometry,
               const std::vector<std::string>& boundary_plugins, Settings& settings);

}  // namespace relplasma
