// How large the cells of the whole mesh are.
#pragma once

#include "config/settings.hpp"
#include "parallel/domain.hpp"

namespace relplasma {

struct CellSizes {
  std::array<double, 3> speeds{};  ///< the most cells that light crosses in unit time, by axis
  double narrowest = HUGE_VAL;
  double widest = 0;
  double volume = 0;  ///< of all cells together
  double greatest_lapse = 0;
};

/// Throws InputError where the metric is not fit for the scheme. Every rank must call it.
CellSizes measure_cells(const Settings& settings, const Domain& domain);

}  // namespace relplasma
