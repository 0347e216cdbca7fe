// The state that a run starts from, and what is amiss with it. Every rank must call these.
#pragma once

#include <functional>

#include "solver/body/body.hpp"
#include "solver/measuring/diagnostics.hpp"
#include "solver/mesh/metric_arrays.hpp"

namespace relplasma {

/// The state of a cell of the mesh that lies in this rank's block.
using StartStates = std::function<State(const Index& cell)>;

/// The problem's. One fluid is split into two without charge or current.
StartStates given_states(const Plan& plan);
/// Those of a one-fluid problem, with the charge and the current that the field in `primitives`
/// needs. Its ghost cells are the sides' own, so Gauss's law holds beside a side of any kind.
StartStates states_with_sources(const Plan& plan, const MetricArrays& metrics,
                                const ConstView& primitives, const ConstView& fixed_charge);

/// Fills the conserved variables. With a `body`, its cells get its own state.
void set_initial_state(const Plan& plan, TileTeam& team, const View& conserved,
                       const StartStates& states, const Body* body);

/// A one-fluid start leaves the plasma's acceleration out of dE/dt, so its current is too great.
/// This estimates the kinetic energy of that excess over the pressure, in the mean over the cells.
/// No cell counts for more than 1.
double false_drift_energy(const Plan& plan, const BodyRegion& body, const ConstView& primitives);

/// `adopted` says that the start's Gauss error has become a background, and `renewed` that an
/// inflow brings in more of it.
std::vector<std::string> start_warnings(const Plan& plan, const BodyRegion& body,
                                        const Diagnostics& start, const ConstView& primitives,
                                        bool adopted, bool renewed);

}  // namespace relplasma
