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

  [[nodiscard]] std::size_t bytes() const { return 2 * box_.size() * sizeof(kernels::FieldNode); }

 private:
  /// The cell that a node repeats along one axis. A side's own ghost cells won't do: some kinds
  /// leave the corners empty, and others make an E along B.
  struct Image {
    int cell;
    Vec3 e_signs{1, 1, 1};
    Vec3 b_signs{1, 1, 1};
    double e_dot_b_sign = 1;
  };

  void set_images(const Side& side);
  [[nodiscard]] kernels::FieldNode node_of(const ConstView& primitives, const Index& place) const;

  const Plan& plan_;
  TileTeam& team_;
  Box box_;
  // By axis, from the start of the box.
  std::array<std::vector<Image>, 3> images_;
  std::array<std::vector<double>, 3> per_distance_;  ///< between a node's two neighbours
  std::array<std::vector<kernels::FieldNode>, 2> levels_;
  kernels::NodeLattice lattice_;
};

}  // namespace relplasma
