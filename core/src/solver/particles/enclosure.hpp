// Where particles may be, and what the sides of the box and a body do to them.
#pragma once

#include "kernels/particles/ruler.hpp"
#include "relplasma/pusher.hpp"
#include "solver/body/region.hpp"
#include "solver/boundaries/sides.hpp"

namespace relplasma {

class Enclosure {
 public:
  enum class Fate { stays, changes_rank, escapes };

  Enclosure(const Plan& plan, const Sides& sides, const BodyRegion& body);

  /// Wraps or reflects a particle that has crossed a side.
  [[nodiscard]] Fate settle(Particle& particle) const;

  /// Whether particles can start in a cell of the block: not in a body or an absorbing layer.
  [[nodiscard]] bool admits(const Index& cell) const;
  /// The cell of the mesh that is nearest to a position.
  [[nodiscard]] Index cell_of(const Vec3& position) const {
    Index cell{};
    for (int axis = 0; axis < domain_.mesh.dimension; ++axis) {
      cell[axis] = static_cast<int>(
          Ruler::within(faces_[axis].place(position[axis]), 0, domain_.mesh.cells[axis] - 1));
    }
    return cell;
  }

 private:
  /// Returns whether the particle is inside afterwards.
  [[nodiscard]] bool bring_back(Particle& particle, int axis) const;

  const Domain& domain_;
  const BodyRegion& body_;
  std::array<Ruler, 3> faces_;
  std::array<std::array<const Side*, 2>, 3> sides_{};
  Box open_;            ///< the mesh without its absorbing layers, whose fields are not physical
  Vec3 lower_, upper_;  ///< of that
};

}  // namespace relplasma
