// A plugin's keys in the geometry's own spelling.
#pragma once

#include <string>

#include "config/config.hpp"
#include "plugins/registry.hpp"

namespace relplasma {

/// Call it before the plugin is created from `section`.
void respell_plugin_keys(Config& config, const std::string& section, const LoadedPlugin& plugin);

}  // namespace relplasma
