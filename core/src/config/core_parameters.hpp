// The declarations of the core's own keys, and the checks between them.
#pragma once

#include <filesystem>
#include <functional>
#include <vector>

#include "config/config.hpp"
#include "config/section.hpp"
#include "config/settings.hpp"

namespace relplasma {

/// The sections of a config, in the order of a resolved one.
const std::vector<std::string>& section_names();

/// Reads every section but [plugins], [constants] and those of the four plugins.
/// `default_cfl` takes the dimension.
Settings read_settings(Config& config, const std::function<double(int)>& default_cfl,
                       const std::string& default_directory);

/// The folders of plugins.path. `base` is what those of a config file are relative to.
std::vector<std::filesystem::path> read_plugin_path(Config& config,
                                                    const std::filesystem::path& base);
/// The value of plugins.path that gives these folders.
std::string plugin_path_value(const std::vector<std::filesystem::path>& folders);

/// Declares the `name` of a plugin's section, and returns it.
std::string read_plugin_name(Section& section, const std::string& kind);

/// All of the above, for the reference.
std::vector<Declaration> core_declarations();

}  // namespace relplasma
