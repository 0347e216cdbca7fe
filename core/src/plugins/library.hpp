// Opens one shared library as a plugin.
#pragma once

#include <filesystem>

#include "relplasma/plugin.hpp"

namespace relplasma {

/// The library stays loaded for good. Throws InputError with the reason why it is no plugin.
const PluginEntry& open_plugin_library(const std::filesystem::path& file);

/// Whether a library that has been opened has the line RELPLASMA_ANY_GAS.
bool takes_any_gas(const std::filesystem::path& file);

/// Holds every plugin, loaded now or later, to these of Highway's targets.
void set_plugin_simd_targets(std::int64_t targets);

}  // namespace relplasma
