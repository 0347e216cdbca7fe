// The columns of history.csv.
#pragma once

#include <string>
#include <vector>

#include "solver/solver.hpp"

namespace relplasma {

/// Throws InputError if one of the problem's columns repeats a name. The budget's columns and
/// grid_noise come last, so that the others keep their places, and one whose name is taken gets
/// "_builtin" added.
std::vector<std::string> history_columns(const std::vector<std::string>& problem_columns,
                                         const std::vector<std::string>& budget_columns = {});

/// All of a case's: those, the particles' and output.integrals. Throws InputError if one of the
/// last has a name that is taken.
std::vector<std::string> history_columns_of(const Case& run);

/// The values of those columns, without the step.
std::vector<double> history_row(const Clock& clock, const Diagnostics& diagnostics);

}  // namespace relplasma
