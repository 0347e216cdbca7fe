// A plugin's own keys: their section, and their spelling in the geometry's names.
#pragma once

#include <string>

#include "config/config.hpp"
#include "plugins/registry.hpp"

namespace relplasma {

/// Call it before the plugin is created from `section`.
void respell_plugin_keys(Config& config, const std::string& section, const LoadedPlugin& plugin);

/// From the section of its name.
std::unique_ptr<Plugin> create_in_own_section(Config& config, const LoadedPlugin& plugin);
template <class Kind>
std::unique_ptr<Kind> create_in_own_section(Config& config, const LoadedPlugin& plugin) {
  return std::unique_ptr<Kind>(static_cast<Kind*>(create_in_own_section(config, plugin).release()));
}

/// Throws InputError, with the cause alone, if the core has a section of that name.
void check_own_section_name(const std::string& kind, const std::string& name);

/// Checks the keys of the boundaries, quantities and pushers that are not `used`, and warns of
/// them.
void leave_out_unused(Config& config, const Registry& registry,
                      const std::vector<const LoadedPlugin*>& used);

}  // namespace relplasma
