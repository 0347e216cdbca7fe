#include "wiring/quantities.hpp"

#include <algorithm>

#include "config/quantity_parameters.hpp"
#include "wiring/own_keys.hpp"

namespace relplasma {
namespace {

void add_records(const Config& config, const LoadedPlugin& plugin, const Quantity& quantity,
                 int number, std::vector<QuantityColumn>& columns) {
  std::vector<Quantity::Record> records;
  plugin.call([&] { records = quantity.records(); });
  for (const auto& [suffix, is_vector] : records) {
    const std::string record = suffix.empty() ? plugin.name : plugin.name + "_" + suffix;
    try {
      check_quantity_name(config, record, columns);
    } catch (const InputError& error) {
      throw InputError("the quantity " + plugin.name + " can't have the record " + record + ": " +
                       error.what());
    }
    for (int axis = is_vector ? 0 : -1; axis < (is_vector ? 3 : 0); ++axis)
      columns.push_back({record, axis, number});
  }
}

}  // namespace

std::vector<const LoadedPlugin*> create_quantities(Config& config, const Registry& registry,
                                                   PluginChooser& chooser, Case& run,
                                                   std::vector<QuantityColumn>& columns) {
  const std::vector<std::string> wanted = foreign_quantity_names(config);
  const Entry named{.origin = config.name, .layer = Layer::file};
  std::vector<const LoadedPlugin*> plugins;
  for (const std::string& name : registry.names(Quantity::kind)) {
    const auto names_it = [&](const std::string& word) {
      return word == name || word.starts_with(name + "_");
    };
    if (std::ranges::none_of(wanted, names_it)) continue;
    check_own_section_name(Quantity::kind, name);
    const LoadedPlugin& plugin = chooser.choose(Quantity::kind, name, named);
    run.quantities.push_back(create_in_own_section<Quantity>(config, plugin));
    add_records(config, plugin, *run.quantities.back(), static_cast<int>(plugins.size()), columns);
    plugins.push_back(&plugin);
  }
  return plugins;
}

}  // namespace relplasma
