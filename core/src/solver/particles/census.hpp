// What the history says of the test particles.
#pragma once

#include <string>

#include "solver/particles/population.hpp"

namespace relplasma {

std::vector<std::string> census_columns();

/// Their values, with the same bits however the particles are ordered or shared among ranks. Every
/// rank must call it.
std::vector<double> census(const Population& population);

}  // namespace relplasma
