// Random numbers that belong to a place in the mesh, so that no split of the mesh changes them.
#pragma once

#include <cmath>
#include <cstdint>

#include "relplasma/plugin.hpp"
#include "relplasma/random.hpp"

class Noise {
 public:
  Noise() = default;
  Noise(int seed, const relplasma::Setup& setup)
      : seed_(seed), mesh_(setup.mesh), boundaries_(setup.boundaries) {}

  /// The numbers of the centre, face, edge or corner of a cell that is nearest to `position`.
  [[nodiscard]] relplasma::Random at(const relplasma::Vec3& position) const {
    relplasma::Random random(seed_);
    for (int axis = 0; axis < mesh_.dimension; ++axis) {
      std::int64_t place = std::llround(2 * mesh_.offset(axis, position[axis]));
      // Else a noisy vector potential would have a divergence at the seam.
      if (boundaries_[axis][0] == relplasma::Boundary::periodic) {
        const std::int64_t period = std::int64_t{2} * mesh_.cells[axis];
        place = (place % period + period) % period;
      }
      random = random.branch(place);
    }
    return random;
  }

 private:
  int seed_ = 0;
  relplasma::Mesh mesh_;
  relplasma::Boundaries boundaries_{};
};
