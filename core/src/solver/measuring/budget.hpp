// The history's columns of energy, momentum and mass, with what has entered and left.
#pragma once

#include <string>

#include "solver/measuring/diagnostics.hpp"
#include "solver/stepping/ledger.hpp"

namespace relplasma {

std::vector<std::string> budget_columns(const Case& run);
/// In that order, but for the tracers at the end.
std::vector<double> budget_of(const Case& run, const Diagnostics& d, const Ledger& ledger);

/// Sets the load on the run's body, and lets the problem report it. It is 0 before the first step,
/// and NaN unless the last step has `tracked` it.
void add_load(const Plan& plan, const Ledger& ledger, const Clock& clock, bool tracked,
              Diagnostics& diagnostics);

}  // namespace relplasma
