// What a case needs on this rank, worked out before anything is allocated.
#pragma once

#include "kernels/cell_shape.hpp"
#include "parallel/domain.hpp"
#include "parallel/field.hpp"
#include "solver/plan/cell_sizes.hpp"
#include "solver/plan/schedule.hpp"
#include "solver/plan/variables.hpp"
#include "wiring/case.hpp"

namespace relplasma {

struct Plan {
  /// The ghost layers that test particles read.
  static constexpr int particle_ghosts = 3;

  /// Throws InputError for schemes that don't go together and for a mesh that can't be split.
  Plan(const Case& run_case, Storage storage);

  /// The shape of an array of `count` variables on this rank's block.
  [[nodiscard]] Field::Shape shape(int count) const {
    return {domain.mesh.dimension, domain.cells, domain.ghosts, count};
  }
  [[nodiscard]] const Physics& physics() const { return run.settings.physics; }
  [[nodiscard]] int dimension() const { return domain.mesh.dimension; }
  /// The step at the CFL limit.
  [[nodiscard]] double transport_step() const { return transport_step(run.settings.time.cfl); }
  [[nodiscard]] double transport_step(double cfl) const;

  /// Whether the metric is kept in arrays, as on a stretched mesh too.
  [[nodiscard]] bool curved() const { return domain.mesh.grid != nullptr; }
  [[nodiscard]] const CurvedGrid& grid() const { return *run.settings.grid; }
  [[nodiscard]] bool periodic() const;  ///< along every axis
  [[nodiscard]] bool driven() const;    ///< by an external current
  /// The Maxwell scheme's, or else a plain one of fourth order.
  [[nodiscard]] FaceStencil face_stencil() const {
    return stencil.value_or(FaceStencil{.mean = {7.0 / 12, -1.0 / 12}});
  }
  [[nodiscard]] const Settings::Scheme& scheme() const { return run.settings.scheme; }
  [[nodiscard]] bool has_totals() const { return totals >= 0; }
  /// They lie before the fluids in each array of the state, and are in no table.
  [[nodiscard]] int tracers() const { return static_cast<int>(run.settings.tracers.size()); }
  [[nodiscard]] int maxwell_end() const { return slot::extra + static_cast<int>(extras.size()); }
  [[nodiscard]] ConstView external_in(const ConstView& state) const {
    return external < 0 ? ConstView{} : state.from(external);
  }

  const Case& run;
  std::vector<ExtraVariable> extras;
  std::optional<FaceStencil> stencil;
  Schedule schedule;
  Domain domain;
  CellShape cell;
  CellSizes sizes;

  Variables table;  ///< by place

  // The places of the variables after the Maxwell scheme's own, or -1. A vector has a component for
  // each axis of the mesh.
  int external = -1;  ///< the part of E that external currents have made
  int absorbed = -1;  ///< what absorbing layers have added to B
  int debt = -1;
  int totals = -1;  ///< energy and momentum, which only rates and a stage's own sum have

  int transported = 0;  ///< how many variables come before the debt
  int variables = 0;    ///< how many last from step to step, and have ghost cells
  int summed = 0;       ///< how many there are with the totals
};

}  // namespace relplasma
