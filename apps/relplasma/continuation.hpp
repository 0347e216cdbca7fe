// What a restart takes over from the run that it continues.
#pragma once

#include <filesystem>

namespace relplasma {

/// Whether the run in `folder` has the scheme of release 0.1, by its default or by the preset.
/// Every rank must call it.
bool has_released_scheme(const std::filesystem::path& folder);

}  // namespace relplasma
