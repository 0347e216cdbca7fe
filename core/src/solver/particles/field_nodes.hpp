// A rank's fields at the two ends of a step, as particles see them.
#pragma once

#include <vector>

#include "kernels/particles/interpolation.hpp"
#include "solver/boundaries/sides.hpp"

namespace relplasma {

class FieldNodes final : public ParticleFields {
 public:
  /// How many ghost layers of the primitives it reads.
  static constexpr int ghosts = Plan::particle_ghosts;
  static_assert(ghosts == kernels::NodeLattice::reach + 1);

  FieldNodes(const Plan& plan, TileTeam& team, const Sides& sides);

  /// The step's end becomes its start, and these fields the end.
  void advance(const ConstView& primitives);

  void sample(int count, Points& points) const override {
    kernels::interpolate_fields(lattice_, count, points);
  }

  [[nodiscard]] std::size_t bytes() const {
    return box_.size() * (2 * sizeof(kernels::FieldNode) + sizeof(double));
  }

 private:
  /// A side's own ghost cells won't do: some kinds leave the corners empty, and others make an E
  /// along B.
  [[nodiscard]] kernels::FieldNode beyond_sides(const ConstView& primitives,
                                                const Index& place) const;

  const Plan& plan_;
  TileTeam& team_;
  Box box_;
  Box known_;  ///< the part of it that the mesh covers
  std::array<std::array<const Side*, 2>, 3> sides_{};
  /// By axis and from the start of the box, the inverse distance between a node's two neighbours.
  std::array<std::vector<double>, 3> per_distance_;
  std::array<std::vector<kernels::FieldNode>, 2> levels_;
  std::vector<double> strengths_;  ///< of B, for the gradients
  kernels::NodeLattice lattice_;
};

}  // namespace relplasma
