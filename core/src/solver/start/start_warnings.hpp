// What is amiss with a run's initial state.
#pragma once

#include "solver/measuring/diagnostics.hpp"
#include "solver/plan/plan.hpp"

namespace relplasma {

/// `adopted` says that the start's Gauss error has become a background. Every rank must call it.
std::vector<std::string> start_warnings(const Plan& plan, const Diagnostics& start,
                                        const ConstView& primitives, bool adopted);

}  // namespace relplasma
