// The declarations of [particles].
#pragma once

#include "config/config.hpp"
#include "config/settings.hpp"

namespace relplasma {

/// `settings` has the mesh, the physics and the times.
ParticleSettings read_particles(Config& config, const Settings& settings);

/// Whether a key, as "section.name", only says which particles leave tracks.
bool chooses_tracks(const std::string& key);

}  // namespace relplasma
