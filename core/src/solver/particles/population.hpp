// A rank's test particles, and how they go to other ranks.
#pragma once

#include <vector>

#include "parallel/communicator.hpp"
#include "relplasma/pusher.hpp"

namespace relplasma {

/// In any order.
struct Population {
  std::int64_t count = 0;  ///< on all ranks, with the escaped; 0 before they start
  std::vector<Particle> inside;
  /// As they were at the end of the step in which they left. Any rank may hold them.
  std::vector<Particle> escaped;
};

/// Where an escaped particle's `memory` has the time of that.
inline constexpr int escape_time = 0;

/// The gain in Lorentz factor by the part of E across B.
inline double work_perpendicular(const Particle& particle) {
  return particle.kinetic_energy() - particle.first_energy - particle.work_parallel;
}

/// Sends each particle to the rank `rank_of(particle)`, and returns those that arrive. Every rank
/// must call it.
template <class RankOf>
std::vector<Particle> deliver(std::vector<Particle> particles, const RankOf& rank_of) {
  if (world::size() == 1) return particles;
  std::vector<int> counts(world::size());
  for (const Particle& particle : particles) ++counts[rank_of(particle)];
  std::vector<std::size_t> next(counts.size());
  for (std::size_t rank = 1; rank < counts.size(); ++rank)
    next[rank] = next[rank - 1] + counts[rank - 1];
  std::vector<Particle> sorted(particles.size());
  for (const Particle& particle : particles) sorted[next[rank_of(particle)]++] = particle;
  world::all_to_all(sorted.data(), sizeof(Particle), counts, [&](std::size_t count) {
    particles.resize(count);
    return particles.data();
  });
  return particles;
}

}  // namespace relplasma
