// One stage on one tile, or on some of its rows: what each step of the pipeline works with.
#pragma once

#include "solver/body/body.hpp"
#include "solver/stepping/arrays.hpp"
#include "solver/stepping/background.hpp"
#include "solver/stepping/ledger.hpp"
#include "solver/stepping/repair.hpp"
#include "solver/stepping/resistivity.hpp"
#include "solver/stepping/tracers.hpp"

namespace relplasma {

/// One try at a step.
struct Attempt {
  double time;
  double dt;
  bool track_ampere;                     ///< and the force on a body
  std::span<const double> source_rates;  ///< the fastest of each, at the start
  bool retry = false;                    ///< a longer one has failed
};

/// What all tiles of a stage share.
struct StageContext {
  Arrays& arrays;
  const Marks& marks;
  const Repair& repair;
  const MetricArrays& metrics;
  const Sides& sides;
  const Body& body;
  const Background& background;
  const Resistivity& resistivity;
  const Tracers& tracers;
  Attempt attempt;
};

struct TileStage {
  const Plan& plan;
  const StagePlan& stage;
  const StageContext& context;
  Workspace& space;
  std::span<double> shares;  ///< in the ledger
  TileResult& result;
  Patch patch;
  Index first{};      ///< where the patch starts in its tile, and so in the workspace's tile arrays
  bool whole = true;  ///< the patch is a tile

  /// A box of the tile's cells.
  [[nodiscard]] TileStage part(const Box& box) const {
    TileStage copy = *this;
    copy.first = plus(first, box.begin);
    copy.whole = false;
    copy.patch = patch.part(box.begin, box.end);
    return copy;
  }

  [[nodiscard]] const Tile& tile() const { return patch.tile; }
  [[nodiscard]] const Index& cells() const { return patch.tile.cells; }
  [[nodiscard]] const Physics& physics() const { return plan.physics(); }
  [[nodiscard]] double dt() const { return context.attempt.dt; }
  [[nodiscard]] double time(double fraction) const {
    return context.attempt.time + fraction * dt();
  }
  /// The time over which this stage's transport enters the new state.
  [[nodiscard]] double transport_span() const { return dt() * stage.sums.back().transport; }

  /// The patch's part of an array of the rank, which may have no data.
  [[nodiscard]] View of(const View& array) const {
    return array.data != nullptr ? array.shifted(patch.offset) : array;
  }
  [[nodiscard]] View array(int number) const { return of(context.arrays.state[number].view()); }
  [[nodiscard]] ConstView input() const { return array(stage.input); }
  [[nodiscard]] ConstView marked_state() const {
    return context.repair.state_of(array(Schedule::primitives), input());
  }
  [[nodiscard]] ConstView gauss_share() const { return of(context.arrays.gauss_share.view()); }
  [[nodiscard]] ConstView background() const { return context.background.on(patch); }
  [[nodiscard]] CurvedCells shape() const { return context.sides.shape(patch); }
  /// One variable; no data in Cartesian space.
  [[nodiscard]] ConstView lapse() const {
    return plan.grid().geometry() != nullptr
               ? context.metrics.all().from(metric::lapse).shifted(patch.offset)
               : ConstView{};
  }
  /// Its part of the workspace's fluxes.
  [[nodiscard]] kernels::FaceFluxes of(kernels::FaceFluxes flux) const {
    for (int axis = 0; axis < plan.dimension(); ++axis) flux[axis] = flux[axis].shifted(first);
    return flux;
  }

  [[nodiscard]] kernels::FluidFluxes of(const kernels::FluidFluxes& flux) const {
    return {of(flux[0]), of(flux[1])};
  }

  /// The totals give their remainder to the fluids in a solve, even in one with no source.
  [[nodiscard]] bool solves() const { return stage.implicit > 0 || plan.has_totals(); }
  /// Whether this is the stage whose costly flux serves the whole step.
  [[nodiscard]] bool holds_flux() const { return plan.scheme().flux_once && stage.index == 1; }
  /// And the one whose drift of the Gauss error does.
  [[nodiscard]] bool drifts_gauss_error() const {
    return stage.index == 1 && context.sides.open_axes().has_value();
  }
};

}  // namespace relplasma
