// The boundary plugins that a config names, each with its parameters in the section of its name.
#pragma once

#include <vector>

#include "config/config.hpp"
#include "plugins/registry.hpp"
#include "wiring/case.hpp"
#include "wiring/chooser.hpp"

namespace relplasma {

/// Throws InputError for a name that a config has its own use for.
void check_boundary_name(const std::string& name);

/// Creates those of `run.settings`, and returns their plugins in the order of `run.boundaries`.
std::vector<const LoadedPlugin*> create_boundaries(Config& config, PluginChooser& chooser,
                                                   Case& run);

}  // namespace relplasma
