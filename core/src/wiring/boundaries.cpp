#include "wiring/boundaries.hpp"

#include <algorithm>

#include "config/boundary_parameters.hpp"
#include "config/core_parameters.hpp"
#include "config/text.hpp"
#include "wiring/own_keys.hpp"

namespace relplasma {
namespace {

std::unique_ptr<BoundaryCondition> create(Config& config, const LoadedPlugin& plugin) {
  respell_plugin_keys(config, plugin.name, plugin);
  Section section(config, plugin.name);
  std::unique_ptr<BoundaryCondition> condition(
      static_cast<BoundaryCondition*>(plugin.create(section).release()));
  section.finish();
  return condition;
}

void leave_out(Config& config, const LoadedPlugin& plugin) {
  const auto first = std::ranges::find_if(config.entries, [&](const auto& item) {
    return item.second.section == plugin.name && item.second.layer != Layer::problem;
  });
  if (first == config.entries.end()) return;
  config.warnings.push_back(first->second.message("left out: no boundary is " + plugin.name));
  // Its keys are still checked, and the constants that they name count as used.
  Config trial = config;
  create(trial, plugin);
  config.entries = trial.entries;
}

}  // namespace

void check_boundary_name(const std::string& name) {
  if (std::ranges::count(core_boundary_names(), name) + std::ranges::count(section_names(), name) ==
      0)
    return;
  throw InputError("a boundary can't be named " + text::quote(name) +
                   ", since a config has its own use for that word; choose another name");
}

std::vector<const LoadedPlugin*> create_boundaries(Config& config, const Registry& registry,
                                                   PluginChooser& chooser, Case& run) {
  std::map<std::string, const Entry*> named;
  for (int axis = 0; axis < 3; ++axis) {
    for (const int side : {0, 1}) {
      if (run.settings.boundaries[axis][side] != Boundary::plugin) continue;
      named.emplace(run.settings.boundary_names[axis][side], boundary_entry(config, axis, side));
    }
  }
  std::vector<const LoadedPlugin*> plugins;
  for (const auto& [name, entry] : named) {
    try {
      check_boundary_name(name);
      plugins.push_back(&chooser.choose(BoundaryCondition::kind, name, *entry));
    } catch (const InputError& error) {
      entry->fail(error.what());
    }
    run.boundaries[name] = create(config, *plugins.back());
  }
  const std::vector<std::string> sources = registry.names(Source::kind);
  for (const LoadedPlugin& plugin : registry.plugins()) {
    if (plugin.kind == BoundaryCondition::kind && !named.contains(plugin.name) &&
        std::ranges::count(sources, plugin.name) +
                std::ranges::count(section_names(), plugin.name) ==
            0)
      leave_out(config, plugin);
  }
  return plugins;
}

}  // namespace relplasma
