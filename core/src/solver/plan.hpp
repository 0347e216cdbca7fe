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

  [[nodiscard]] bool has_boundary(Boundary kind) const;
  /// Along every axis.
  [[nodiscard]] bool periodic() const;
  [[nodiscard]] bool repairs_steps() const {
    return run.settings.scheme.step_repair && run.settings.robustness.repair;
  }
  /// For the parts that the constructor allows only with one.
  [[nodiscard]] FaceStencil face_stencil() const { return stencil.value_or(FaceStencil{}); }
  [[nodiscard]] int maxwell_end() const { return slot::extra + static_cast<int>(extras.size()); }
  [[nodiscard]] ConstView external_in(const ConstView& state) const {
    return external < 0 ? ConstView{} : state.from(external);
  }

  const Case& run;
  std::vector<ExtraVariable> extras;
  std::optional<FaceStencil> stencil;
  bool joint;  ///< the case needs joint_sweep()
  Schedule schedule;
  Domain domain;

  // The places of the variables after the Maxwell scheme's own, or -1. A vector has a component for
  // each axis of the mesh.
  int external = -1;  ///< the part of E that external currents have made
  int absorbed = -1;  ///< what absorbing layers have added to B
  int totals = -1;    ///< the debt; within a step, total energy and momentum

  int transported = 0;  ///< how many variables come before the totals
  int variables = 0;    ///< how many last from step to step, and have ghost cells
  int summed = 0;       ///< how many a stage sums
};

}  // namespace relplasma
