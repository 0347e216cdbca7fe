// The sections [ion], [electron] and [physics].
#pragma once

#include "config/config.hpp"
#include "config/settings.hpp"
#include "relplasma/problem.hpp"

namespace relplasma {

/// `settings` has its mesh. `resistive_problem` is the problem if it has a resistivity of its own,
/// and else null; it must outlive the settings.
void read_physics(Config& config, const Problem* resistive_problem, Settings& settings);

/// Tries the formulas on a sample of the cells, so that a fault is told with its line.
void check_physics_formulas(Config& config, const Settings& settings);

}  // namespace relplasma
