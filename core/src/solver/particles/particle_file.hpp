// Particles to start from, in an openPMD file.
#pragma once

#include <string>
#include <vector>

#include "relplasma/mesh.hpp"
#include "relplasma/pusher.hpp"

namespace relplasma {

/// Share `part` of `parts` of the species `test` in the file's only iteration. A particle's id is
/// its place in the file. Throws InputError with the cause, and does not communicate.
std::vector<Particle> read_particle_file(const std::string& path, const Mesh& mesh,
                                         const std::array<bool, 3>& periodic, int part, int parts);

}  // namespace relplasma
