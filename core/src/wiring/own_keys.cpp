#include "wiring/own_keys.hpp"

#include <algorithm>

#include "config/core_parameters.hpp"
#include "config/section.hpp"
#include "config/spellings.hpp"
#include "config/text.hpp"

namespace relplasma {

void respell_plugin_keys(Config& config, const std::string& section, const LoadedPlugin& plugin) {
  if (!may_have_own_spellings(config, section)) return;
  // The plugin may have a br of its own, so all its keys must be known first. The config as it is
  // may not load yet, and an empty one hides the keys that depend on other values.
  std::vector<std::string> declared;
  for (Config trial : {Config{}, config}) {
    Section parameters(trial, section);
    try {
      plugin.create(parameters);
    } catch (const InputError&) {  // if the fault is real, the plugin's creation reports it
    }
    for (const std::string& name : parameters.declared()) {
      if (std::ranges::count(declared, name) == 0) declared.push_back(name);
    }
  }
  respell_keys(config, section, declared);
}

std::unique_ptr<Plugin> create_in_own_section(Config& config, const LoadedPlugin& plugin) {
  respell_plugin_keys(config, plugin.name, plugin);
  Section section(config, plugin.name);
  std::unique_ptr<Plugin> created = plugin.create(section);
  section.finish();
  return created;
}

void check_own_section_name(const std::string& kind, const std::string& name) {
  if (std::ranges::count(section_names(), name) == 0) return;
  throw InputError("a " + kind + " can't be named " + text::quote(name) +
                   ", since a config has its own use for that word; choose another name");
}

void leave_out_unused(Config& config, const Registry& registry,
                      const std::vector<const LoadedPlugin*>& used) {
  std::vector<std::string> taken = section_names();
  std::ranges::copy(registry.names("source"), std::back_inserter(taken));
  for (const LoadedPlugin* plugin : used) {
    if (has_own_section(plugin->kind)) taken.push_back(plugin->name);
  }
  for (const LoadedPlugin& plugin : registry.plugins()) {
    if (!has_own_section(plugin.kind) || std::ranges::count(taken, plugin.name) > 0) continue;
    const auto first = std::ranges::find_if(config.entries, [&](const auto& item) {
      return item.second.section == plugin.name && item.second.layer != Layer::problem;
    });
    if (first == config.entries.end()) continue;
    config.warnings.push_back(
        first->second.message("left out: no " + plugin.kind + " is " + plugin.name));
    // Its keys are still checked, and the constants that they name count as used.
    Config trial = config;
    create_in_own_section(trial, plugin);
    config.entries = trial.entries;
  }
}

}  // namespace relplasma
