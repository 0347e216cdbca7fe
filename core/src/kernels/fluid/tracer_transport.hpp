// One step of a tracer, by flux-corrected transport (Zalesak 1979), from the mass that has crossed
// each face. On a uniform flow along one axis the corrected flux is QUICKEST (Leonard 1979).
#pragma once

#include "kernels/metric.hpp"

namespace relplasma::kernels {

/// The rest mass of both species that a step moves through the faces, with a variable for each
/// axis. On a uniform Cartesian mesh it is over the cell's volume.
struct MassFlow {
  CurvedCells cells;
  ConstView whole;
  ConstView first;  ///< what it would be at the rate of the step's start
};

struct TracerRange {
  double lower, upper;
};

/// The variables of an array of what all tracers share.
namespace carrier {
enum : int {
  per_mass,   ///< 1/D after the step, before any source has taken mass away
  supplied,   ///< the D that sources have added
  overdraft,  ///< the share of the outflow that the cell did not hold at the start
  count
};
}  // namespace carrier

struct CarrierFindings {
  bool supplied = false;
  bool overdrawn = false;
};

/// Sets those variables from the conserved states before and after the step.
extern CarrierFindings (*const survey_carrier)(const MassFlow& flow, const ConstView& before,
                                               const ConstView& after, bool has_sources,
                                               const View& out);

/// By axis, how many cells the mass would pass in a step, at its speed after a third of the step.
extern void (*const find_courants)(const MassFlow& flow, const ConstView& before, const View& out);

/// An estimate of first order for the tracer after a `share` of the step.
extern void (*const foresee_tracer)(const Tile& tile, const ConstView& courants,
                                    const ConstView& tracer, double share, TracerRange range,
                                    const View& out);

/// All views have one variable, unless they say otherwise.
struct TracerTask {
  MassFlow flow;
  ConstView carrier;
  ConstView courants;
  ConstView tracer;
  ConstView early;    ///< foreseen for a third of the step
  ConstView added;    ///< the D that enters from outside, times its value less the cell's
  ConstView leaving;  ///< the value of the mass that leaves a cell, less the cell's
  View corrections;   ///< by axis, the flux of third order less the upwind one
  View allowed;       ///< the shares of the corrections that a cell can take in, and give
  View out;
  TracerRange range;
};

/// The three parts of the step. Each reads what the one before has left in the neighbours.
extern void (*const find_corrections)(const TracerTask& task, int axis, const Index& faces);
extern void (*const step_upwind)(const TracerTask& task);
extern void (*const add_corrections)(const TracerTask& task);

}  // namespace relplasma::kernels
