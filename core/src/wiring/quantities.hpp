// The quantity plugins of a case: those whose records the config names.
#pragma once

#include "wiring/case.hpp"
#include "wiring/chooser.hpp"

namespace relplasma {

/// Creates them in `run`, and adds their records to `columns`.
std::vector<const LoadedPlugin*> create_quantities(Config& config, const Registry& registry,
                                                   PluginChooser& chooser, Case& run,
                                                   std::vector<QuantityColumn>& columns);

}  // namespace relplasma
