// The plugins that the search path holds.
#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "relplasma/plugin.hpp"

namespace relplasma {

inline constexpr std::array<const char*, 9> plugin_kinds = {"problem",    "fluid",    "maxwell",
                                                            "integrator", "source",   "geometry",
                                                            "boundary",   "quantity", "pusher"};

/// Whether such a plugin has its parameters in the section of its own name, not of its kind.
inline bool has_own_section(const std::string& kind) {
  return kind == "source" || kind == "boundary" || kind == "quantity" || kind == "pusher";
}

struct LoadedPlugin {
  std::string kind;
  std::string name;  ///< in lower case
  std::string description;
  std::string version;
  std::filesystem::path file;  ///< absolute
  const PluginEntry* entry = nullptr;
  bool replaces_bundled = false;

  [[nodiscard]] bool bundled() const;
  /// Whether it is a bundled plugin that a private one of its name can't replace.
  [[nodiscard]] bool reserved() const;

  /// Runs code of the plugin. Any exception becomes an InputError that names the plugin, except
  /// for the program's own kinds of error.
  void call(const std::function<void()>& work) const;
  std::unique_ptr<Plugin> create(Parameters& parameters) const;
};

class Registry {
 public:
  /// Loads the bundled plugins, then those of RELPLASMA_PLUGIN_PATH, of the config's folders and of
  /// the command line's. Throws only if one of the last is no folder.
  Registry(const std::vector<std::filesystem::path>& configured,
           const std::vector<std::filesystem::path>& requested);

  /// Prefers the user's plugin. Throws InputError, with what may be the cause, unless exactly one
  /// library has it.
  [[nodiscard]] const LoadedPlugin& find(const std::string& kind, const std::string& name) const;
  /// Null if there is none.
  [[nodiscard]] const LoadedPlugin* find_bundled(const std::string& kind,
                                                 const std::string& name) const;
  /// Whether a library NAME.so could not be used.
  [[nodiscard]] bool has_unusable(const std::string& name) const {
    return unusable_.contains(name);
  }

  /// By kind, then by name; without the bundled ones whose names the user has taken.
  [[nodiscard]] const std::vector<LoadedPlugin>& plugins() const { return plugins_; }
  /// The folders that were searched, without that of the bundled plugins.
  [[nodiscard]] std::vector<std::filesystem::path> private_folders() const;
  /// Of all kinds, if `kind` is empty.
  [[nodiscard]] std::vector<std::string> names(const std::string& kind) const;
  /// Folders and libraries that could not be used, and names that two libraries have.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  /// The lines that end a message about a plugin that was not found.
  [[nodiscard]] std::string search_report() const;

 private:
  void scan(const std::filesystem::path& folder, const std::string& source, bool required);
  void load(const std::filesystem::path& file);

  std::vector<std::filesystem::path> folders_;
  std::vector<LoadedPlugin> plugins_;
  std::vector<LoadedPlugin> bundled_;
  std::set<std::string> unusable_;
  std::vector<std::string> warnings_;
};

}  // namespace relplasma
