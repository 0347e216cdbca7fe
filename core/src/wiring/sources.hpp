// The sources that a config lists, each with its parameters in the section of its name.
#pragma once

#include <vector>

#include "config/config.hpp"
#include "plugins/registry.hpp"
#include "wiring/case.hpp"
#include "wiring/chooser.hpp"

namespace relplasma {

/// Refuses an entry whose section is neither the core's nor that of a source or a boundary.
void check_section(const Entry& entry, const Registry& registry);

/// Throws InputError for a name whose section or column of the history is taken.
void check_source_name(const std::string& name);

/// Creates the sources of sources.use, and returns their plugins in the same order. The keys of a
/// source that it does not list are refused, unless the list has replaced an earlier one.
std::vector<const LoadedPlugin*> create_sources(Config& config, const Registry& registry,
                                                PluginChooser& chooser,
                                                std::vector<NamedSource>& sources);

}  // namespace relplasma
