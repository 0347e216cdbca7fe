// The names by which the formulas of [quantities] and [particles] see the plasma.
#pragma once

#include <string>
#include <vector>

#include "config/formula.hpp"
#include "config/settings.hpp"
#include "relplasma/tile.hpp"

namespace relplasma {

/// The tracers come last.
std::vector<std::string> plasma_variables(const Config& config);

/// Sets `values` to theirs. `tracers` is a view of the primitives from the cell on.
void set_plasma_variables(const Settings& settings, double time, const State& state,
                          const ConstView& tracers, std::vector<double>& values);

/// A formula in those and then the `further` variables. It may spell components as the geometry
/// does.
CheckedFormula read_plasma_formula(Config& config, const Entry& entry,
                                   const std::vector<std::string>& further = {});

}  // namespace relplasma
