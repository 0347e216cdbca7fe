// Keeps the background field at the discrete curl of a potential that depends on time.
#pragma once

#include <optional>

#include "solver/body/potential.hpp"
#include "solver/mesh/box.hpp"
#include "solver/mesh/metric_arrays.hpp"

namespace relplasma {

/// Does nothing unless the potential moves. It never communicates, and the team holds the problem's
/// exceptions.
class MovingBackground {
 public:
  MovingBackground(const Plan& plan, TileTeam& team, MetricArrays& metrics,
                   const BackgroundPotential& potential);

  /// Sets the background field of all cells and ghost cells.
  void move_to(double time);

  /// The part that does not move is number 0, and the curls of the terms' shapes follow.
  [[nodiscard]] ConstView part(int number) const { return fields_.view().from(3 * number); }

  [[nodiscard]] std::size_t bytes() const { return fields_.bytes() + lines_.bytes(); }

 private:
  /// out = base + `weight` times the curl of `potential`.
  void add_curl(const Grid::VectorField& potential, double weight, const ConstView& base,
                const View& out);
  /// out = base + `sign` times what moves.
  void add_moving(double time, double sign, const ConstView& base, const View& out);
  /// Along how many axes a cell of the block lies beyond an end of the mesh.
  [[nodiscard]] int ends_passed(const Index& cell) const;

  const Plan& plan_;
  TileTeam& team_;
  const BackgroundPotential& potential_;
  View background_;
  Box cells_;     ///< with the ghost cells
  Field fields_;  ///< the part that does not move, and then the curl of each term's shape
  Field lines_;   ///< a potential's integrals along the cells, two cells farther out
  BackgroundPotential::Moment moment_{};
  std::optional<double> time_;
};

}  // namespace relplasma
