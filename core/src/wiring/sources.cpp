#include "wiring/sources.hpp"

#include <algorithm>

#include "config/core_parameters.hpp"
#include "config/text.hpp"
#include "wiring/own_keys.hpp"

namespace relplasma {
namespace {

bool holds(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::find(names, name) != names.end();
}

void leave_out(Config& config, const Registry& registry, const std::string& name) {
  const Entry* list = config.find("sources.use");
  const Entry* first = nullptr;
  for (const auto& [key, entry] : config.entries) {
    if (entry.section != name || entry.layer == Layer::problem) continue;
    if (list == nullptr || list->layer <= entry.layer) {
      entry.fail("the source " + name + " is not in use; add it to sources.use");
    }
    if (first == nullptr) first = &entry;
  }
  if (first == nullptr) return;
  config.warnings.push_back(first->message("left out: sources.use does not list " + name));
  // Its keys are still checked, and the constants that they name count as used.
  Config trial = config;
  create_in_own_section(trial, registry.find(Source::kind, name));
  config.entries = trial.entries;
}

}  // namespace

void check_section(const Entry& entry, const Registry& registry) {
  std::vector<std::string> names = section_names();
  for (const char* kind : plugin_kinds) {
    if (has_own_section(kind)) std::ranges::copy(registry.names(kind), std::back_inserter(names));
  }
  if (holds(names, entry.section)) return;
  entry.fail("unknown section" + text::suggest(entry.section, names) +
             (registry.warnings().empty() ? "" : registry.search_report()));
}

void check_source_name(const std::string& name) {
  const bool column = holds({"field", "total", "debt", "outflow", "absorbed"}, name);
  if (!column && name != "none" && !is_core_section(name)) return;
  throw InputError("a source can't be named " + text::quote(name) + ", since " +
                   (column ? "the history has its own energy_" + name
                           : "a config has its own use for that word") +
                   "; choose another name");
}

std::vector<const LoadedPlugin*> create_sources(Config& config, const Registry& registry,
                                                PluginChooser& chooser,
                                                std::vector<NamedSource>& sources) {
  Section section(config, "sources");
  const std::vector<std::string> names = read_source_names(section);
  section.finish();
  std::vector<const LoadedPlugin*> plugins;
  for (const std::string& name : names) {
    try {
      plugins.push_back(&chooser.choose(Source::kind, name, *config.find("sources.use")));
      check_source_name(name);
    } catch (const InputError& error) {
      section.fail("use", error.what());
    }
    sources.push_back({name, create_in_own_section<Source>(config, *plugins.back())});
  }
  for (const std::string& name : registry.names(Source::kind)) {
    if (!holds(names, name) && !holds(section_names(), name)) leave_out(config, registry, name);
  }
  return plugins;
}

}  // namespace relplasma
