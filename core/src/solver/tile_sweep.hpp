// One stage on one tile, from the primitives of the stage before to its own.
#pragma once

#include <optional>
#include <span>

#include "kernels/implicit.hpp"
#include "solver/background.hpp"
#include "solver/ledger.hpp"
#include "solver/repair.hpp"
#include "solver/resistivity.hpp"

namespace relplasma {

/// The arrays that a rank keeps between sweeps.
struct Arrays {
  std::vector<Field> state;  ///< numbered as in Schedule
  /// kappa times the current applied so far in the step, integrated over time, less the old E.
  /// Sweeps write the two in turn.
  std::array<Field, 2> impulse;
  Field gauss_share;  ///< psi, if there are totals
};

struct Failure {
  Index cell;  ///< in the mesh
  int species = 0;
  bool in_solve = false;  ///< the implicit solve failed, rather than a state being inadmissible
  FluidVector state{};
  Vec3 b;
  Vec3 e;
};

struct TileResult {
  int marked = 0;  ///< cells newly found troubled
  std::optional<Failure> failure;
  std::vector<Index> failed_cells;  ///< all of them, within the tile; for the step repair alone
};

struct SweepContext {
  const Plan& plan;
  const Arrays& arrays;
  const Repair& repair;
  const Background& background;
  const Resistivity& resistivity;
  Ledger& ledger;
  const Sweep& sweep;
  double time;
  double dt;
  bool track_ampere;
  bool wary;  ///< a cell is also troubled if this stage's own sum is inadmissible
};

/// Takes one species at a time from its fluxes to its sums, with the least work and memory.
TileResult fused_sweep(const SweepContext& context, const Patch& patch, Workspace& space);

/// Holds all fluxes at once, for what couples them or adds to them: see Plan::joint.
TileResult joint_sweep(const SweepContext& context, const Patch& patch, Workspace& space);

/// The primitives of `conserved`, on the tile.
std::optional<Failure> recover_tile(const Plan& plan, const Tile& tile, const ConstView& conserved,
                                    const View& primitives, Workspace& space);

/// The parts that both kinds of sweep have.
class TileSweep {
 public:
  TileSweep(const SweepContext& context, const Patch& patch, Workspace& space);

 protected:
  [[nodiscard]] View array(int number) const {
    return context_.arrays.state[number].view().shifted(patch_.offset);
  }
  [[nodiscard]] ConstView gauss_share() const {
    return context_.arrays.gauss_share.view().shifted(patch_.offset);
  }
  [[nodiscard]] bool flux_current() const { return plan_.run.settings.current == Current::flux; }
  /// The time over which this sweep's transport enters the new state.
  [[nodiscard]] double transport_span() const { return context_.dt * sweep_.sums.back().transport; }

  /// Sets one species' fluxes by the plugin.
  void fluid_fluxes(int s, const kernels::FaceFluxes& flux, Upcoming upcoming) const;
  /// Repairs them, and takes note of what they carry.
  void settle_fluxes(int s, const kernels::FaceFluxes& flux) const;
  /// Sets the workspace's field_rates.
  void field_rates(Upcoming upcoming) const;
  /// Sets `troubled` where `state` is inadmissible, and says if it did.
  [[nodiscard]] bool flag_inadmissible(const ConstView& state) const;
  /// Marks the troubled cells and returns how many were new.
  [[nodiscard]] int mark_troubled() const;

  /// The task of this stage's solve, with what both kinds of sweep give it.
  [[nodiscard]] kernels::SolveTask solve_task(const ConstView& start) const;
  /// From the outcome of the solve to the sweep's output.
  [[nodiscard]] std::optional<Failure> adopt(
      const kernels::SolveTask& task, const std::optional<kernels::FailedCell>& failed) const;
  /// Of a stage that has no solve.
  [[nodiscard]] std::optional<Failure> finish_explicit(const ConstView& start) const;

  const SweepContext& context_;
  const Plan& plan_;
  const Sweep& sweep_;
  const Patch& patch_;
  const Tile& tile_;
  const Index& cells_;
  Workspace& space_;
  std::span<double> shares_;  ///< in the ledger

 private:
  [[nodiscard]] View impulse(int sweep) const {
    return context_.arrays.impulse[sweep % 2].view().shifted(patch_.offset);
  }
  void track_impulse() const;
  [[nodiscard]] std::optional<Failure> check_new_state() const;
};

}  // namespace relplasma
