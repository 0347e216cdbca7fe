#include "plugins/registry.hpp"

#include <algorithm>
#include <cstdlib>

#include "config/text.hpp"
#include "plugins/installation.hpp"
#include "plugins/library.hpp"

namespace relplasma {
namespace {

namespace fs = std::filesystem;

std::size_t kind_index(const std::string& kind) {
  return std::find(plugin_kinds.begin(), plugin_kinds.end(), kind) - plugin_kinds.begin();
}

std::string shown(const fs::path& path) { return text::escape(path.string()); }

std::string clash(const LoadedPlugin& first, const LoadedPlugin& second) {
  return "two " + first.kind + " plugins have the name " + text::quote(first.name) + ": " +
         shown(first.file) + " and " + shown(second.file);
}

}  // namespace

bool LoadedPlugin::bundled() const { return file.parent_path() == bundled_plugin_folder(); }

bool LoadedPlugin::reserved() const {
  return bundled() && std::ranges::count(text::split(RELPLASMA_RESERVED_NAMES, ','), name) != 0;
}

void LoadedPlugin::call(const std::function<void()>& work) const {
  const auto threw = [&](const std::string& what) {
    return InputError("the " + kind + " plugin " + text::quote(name) + " (" + shown(file) +
                      ") threw an exception: " + what);
  };
  try {
    work();
  } catch (const InputError&) {
    throw;
  } catch (const SystemError&) {
    throw;
  } catch (const std::exception& error) {
    throw threw(error.what());
  } catch (...) {
    throw threw("it is no std::exception");
  }
}

std::unique_ptr<Plugin> LoadedPlugin::create(Parameters& parameters) const {
  std::unique_ptr<Plugin> plugin;
  call([&] {
    plugin.reset(entry->create(parameters));
    if (!plugin) throw std::logic_error("it created nothing");
  });
  return plugin;
}

Registry::Registry(const std::vector<fs::path>& configured,
                   const std::vector<fs::path>& requested) {
  scan(bundled_plugin_folder(), "the bundled plugins", false);
  bundled_ = plugins_;
  if (const char* variable = std::getenv("RELPLASMA_PLUGIN_PATH")) {
    for (const auto& folder : text::split(variable, ':')) {
      // Unlike in PATH, an empty entry is not the working directory.
      if (!folder.empty()) scan(folder, "RELPLASMA_PLUGIN_PATH", false);
    }
  }
  for (const auto& folder : configured) scan(folder, "plugins.path", false);
  for (const auto& folder : requested) scan(folder, "--plugin-path", true);
  std::stable_sort(plugins_.begin(), plugins_.end(), [](const auto& a, const auto& b) {
    return std::pair(kind_index(a.kind), a.name) < std::pair(kind_index(b.kind), b.name);
  });
}

void Registry::scan(const fs::path& folder, const std::string& source, bool required) {
  std::error_code error;
  const fs::path place = fs::canonical(folder, error);
  if (std::find(folders_.begin(), folders_.end(), place) != folders_.end()) return;
  std::vector<fs::path> files;
  if (!error) {
    for (fs::directory_iterator item(place, error), end; item != end; item.increment(error)) {
      if (item->path().extension() == ".so") files.push_back(item->path());
    }
  }
  if (error) {
    const std::string message =
        source + ": can't read the folder " + text::quote(folder.string()) + ": " + error.message();
    if (required) throw InputError(message);
    warnings_.push_back(message);
    return;
  }
  folders_.push_back(place);
  std::sort(files.begin(), files.end());
  for (const auto& file : files) load(file);
}

void Registry::load(const fs::path& file) {
  try {
    const PluginEntry& entry = open_plugin_library(file);
    LoadedPlugin plugin{entry.kind, text::lower(entry.name), entry.description, entry.version, file,
                        &entry};
    if (kind_index(plugin.kind) == plugin_kinds.size()) {
      throw InputError("it is of the unknown kind " + text::quote(plugin.kind));
    }
    if (!text::is_name(text::replace_all(plugin.name, "-", "_"))) {
      throw InputError("its name " + text::quote(plugin.name) +
                       " is not made of letters, digits, underscores and hyphens");
    }
    // One library that is reached by two paths is loaded once, and so has one entry.
    if (std::any_of(plugins_.begin(), plugins_.end(),
                    [&](const auto& other) { return other.entry == &entry; })) {
      return;
    }
    plugin.replaces_bundled = std::erase_if(plugins_, [&](const auto& other) {
                                return other.kind == plugin.kind && other.name == plugin.name &&
                                       other.bundled() && !other.reserved() && !plugin.bundled();
                              }) != 0;
    for (const auto& other : plugins_) {
      if (other.kind == plugin.kind && other.name == plugin.name) {
        warnings_.push_back(clash(other, plugin));
      }
    }
    plugins_.push_back(plugin);
  } catch (const InputError& error) {
    unusable_.insert(text::lower(file.stem().string()));
    warnings_.push_back(shown(file) + " is not usable as a plugin: " + error.what());
  }
}

std::vector<fs::path> Registry::private_folders() const {
  std::vector<fs::path> folders = folders_;
  std::erase(folders, bundled_plugin_folder());
  return folders;
}

std::vector<std::string> Registry::names(const std::string& kind) const {
  std::vector<std::string> result;
  for (const auto& plugin : plugins_) {
    if (kind.empty() || plugin.kind == kind) result.push_back(plugin.name);
  }
  return result;
}

const LoadedPlugin& Registry::find(const std::string& kind, const std::string& name) const {
  const LoadedPlugin* found = nullptr;
  std::string other_kind;
  for (const auto& plugin : plugins_) {
    if (plugin.name != name) continue;
    if (plugin.kind != kind) {
      other_kind = plugin.kind == "source" ? "; it is a source, for sources.use"
                                           : "; it is a plugin for [" + plugin.kind + "]";
    } else if (found != nullptr) {
      throw InputError(clash(*found, plugin));
    } else {
      found = &plugin;
    }
  }
  if (found != nullptr) return *found;
  throw InputError("unknown " + kind + " plugin " + text::quote(name) + other_kind +
                   text::suggest(name, names(kind)) + search_report());
}

const LoadedPlugin* Registry::find_bundled(const std::string& kind, const std::string& name) const {
  for (const auto& plugin : bundled_) {
    if (plugin.kind == kind && plugin.name == name) return &plugin;
  }
  return nullptr;
}

std::string Registry::search_report() const {
  std::string report;
  // A library that could not be loaded may be the one that is meant.
  for (const auto& warning : warnings_) report += "\n  " + warning;
  std::vector<std::string> folders;
  std::transform(folders_.begin(), folders_.end(), std::back_inserter(folders), shown);
  return report + "\n  searched: " + text::join(folders, ", ") + " (--plugin-path adds a folder)";
}

}  // namespace relplasma
