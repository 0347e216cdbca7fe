// What a case needs on this rank, worked out before anything is allocated.
#pragma once

#include "parallel/domain.hpp"
#include "solver/field.hpp"
#include "solver/sweeps.hpp"
#include "wiring/case.hpp"

namespace relplasma {

struct Plan {
  /// Throws InputError for schemes that don't go together and for a mesh that can't be split.
  explicit Plan(const Case& run_case);

  /// The shape of an array of `count` variables on this rank's block.
  [[nodiscard]] Field::Shape shape(int count) const {
    return {domain.mesh.dimension, domain.cells, domain.ghosts, count};
  }
  [[nodiscard]] const Physics& physics() const { return run.settings.physics; }
  [[nodiscard]] int dimension() const { return domain.mesh.dimension; }
  /// The step at the CFL limit.
  [[nodiscard]] double transport_step() const;

  const Case& run;
  std::vector<ExtraVariable> extras;
  int variables;
  Schedule schedule;
  Domain domain;
};

}  // namespace relplasma
