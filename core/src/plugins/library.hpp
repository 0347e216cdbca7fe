// Opens one shared library as a plugin.
#pragma once

#include <filesystem>

#include "relplasma/plugin.hpp"

namespace relplasma {

/// The library stays loaded for good. Throws InputError with the reason why it is no plugin.
const PluginEntry& open_plugin_library(const std::filesystem::path& file);

}  // namespace relplasma
