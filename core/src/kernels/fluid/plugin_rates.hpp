// Takes in the rates that a source plugin has given.
#pragma once

#include "kernels/metric.hpp"

namespace relplasma::kernels {

struct PluginRatesTask {
  CurvedCells cells;
  Physics physics;
  ConstView seen;    ///< the primitives that the plugin saw
  ConstView fields;  ///< and those of the stage, on whose field its current works
  ConstView given;   ///< as in SourceTask

  // These gain the rates, in the time of the mesh. A view without data is left out.
  View fluids;
  View electric;  ///< E
  View totals;
  View external;      ///< the part of E that external currents have made, along the mesh's axes
  View fluids_apart;  ///< the fluids once more
};

/// What the rates do to the task's cells.
struct PluginYield {
  bool finite;
  double fastest_change;  ///< the greatest relative_rate()
  double mass, energy;    ///< added in unit time
};

extern PluginYield (*const add_plugin_rates)(const PluginRatesTask& task);

}  // namespace relplasma::kernels
