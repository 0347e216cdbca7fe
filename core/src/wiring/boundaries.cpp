#include "wiring/boundaries.hpp"

#include <algorithm>

#include "config/boundary_parameters.hpp"
#include "config/core_parameters.hpp"
#include "config/text.hpp"
#include "wiring/own_keys.hpp"

namespace relplasma {

void check_boundary_name(const std::string& name) {
  if (std::ranges::count(core_boundary_names(), name) + std::ranges::count(section_names(), name) ==
      0)
    return;
  throw InputError("a boundary can't be named " + text::quote(name) +
                   ", since a config has its own use for that word; choose another name");
}

std::vector<const LoadedPlugin*> create_boundaries(Config& config, PluginChooser& chooser,
                                                   Case& run) {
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
    run.boundaries[name] = create_in_own_section<BoundaryCondition>(config, *plugins.back());
  }
  return plugins;
}

}  // namespace relplasma
