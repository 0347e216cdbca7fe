// The two fluids of a one-fluid problem in single cells, from its plasma there and in the cells
// around. This serves where the solver's arrays don't hold that plasma, as in ghost cells.
// All cells are the mesh's, and the problem must have one_fluid_states().
#pragma once

#include <optional>

#include "solver/plan/plan.hpp"

namespace relplasma {

State derived_initial_state(const Plan& plan, const Index& cell, const char* role);

/// These two give nothing where the problem does.
std::optional<State> derived_boundary_state(const Plan& plan, const Index& cell, double time);
std::optional<State> derived_exact_state(const Plan& plan, const Index& cell, double time);

}  // namespace relplasma
