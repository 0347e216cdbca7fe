// Presets: INI files of defaults, each of which chooses a whole numerical method.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "config/config.hpp"

namespace relplasma {

struct Preset {
  std::string name;  ///< the value of scheme.preset that finds it again
  std::filesystem::path file;
  bool on_plugin_path = false;

  /// Its first line, if that is a comment.
  [[nodiscard]] std::string description() const;
  /// Throws InputError for a file that is no preset.
  [[nodiscard]] Document read() const;
};

/// The build chooses both; the core knows no scheme.
std::string default_preset();
/// The default of release 0.1, which stays wherever a set-up may depend on it.
std::string released_preset();

/// The installed presets, then the files NAME.ini in `plugin_folders` that read as presets.
std::vector<Preset> list_presets(const std::vector<std::filesystem::path>& plugin_folders);

struct PresetSearch {
  std::vector<std::filesystem::path> plugin_folders;
  std::filesystem::path base;  ///< what a path in the config file is relative to
  bool released = false;       ///< the case depends on the released default, whatever its keys
};

/// Chooses the preset, and adds its keys and the problem's `defaults` to the user's config.
Preset add_defaults(Config& config, Document defaults, const PresetSearch& search);

/// Takes back the preset's scheme.flux_once from a config that chooses a part which it depends on,
/// as all of release 0.2's saved ones do, and from
/// a restart whose `earlier` values, by key, are without it.
void spare_older_runs(Config& config, const std::map<std::string, std::string>& earlier);

}  // namespace relplasma
