#include "wiring/own_keys.hpp"

#include <algorithm>

#include "config/section.hpp"
#include "config/spellings.hpp"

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

}  // namespace relplasma
