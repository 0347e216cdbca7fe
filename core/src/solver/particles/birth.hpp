// The particles that a run starts with. They depend on the config alone, not on the ranks.
#pragma once

#include <vector>

#include "solver/particles/enclosure.hpp"

namespace relplasma {

/// This rank's, by the formulas of [particles]. Every rank must call it.
std::vector<Particle> draw_particles(const Plan& plan, TileTeam& team, const Enclosure& enclosure,
                                     const ConstView& primitives, double time);

}  // namespace relplasma
