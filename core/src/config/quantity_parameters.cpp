#include "config/quantity_parameters.hpp"

#include <algorithm>

#include "config/plasma_variables.hpp"
#include "config/section.hpp"
#include "config/spellings.hpp"
#include "config/text.hpp"

namespace relplasma {
namespace {

bool is_output_word(const Config& config, const std::string& name) {
  const std::vector<std::string> others{"default", "none", "current", "gauss_error", "body",
                                        "step",    "time", "v_ion",   "v_electron"};
  const auto means = [&](const std::string& known) {
    return name == known || name == own_spelling(config, known);
  };
  return is_reserved(name) || name.starts_with("tracer_") || std::ranges::any_of(others, means) ||
         std::ranges::count(config.coordinate_names, name) > 0 ||
         std::ranges::any_of(plasma_variables(config), means);
}

// Depth first. `open` holds those whose turn has not come yet.
void add_in_order(Config& config, const Entry& entry, std::vector<const Entry*>& open,
                  std::vector<QuantityColumn>& columns) {
  if (std::ranges::count(columns, entry.name, &QuantityColumn::record) > 0) return;
  if (std::ranges::count(open, &entry) > 0) entry.fail("it is defined by itself");
  open.push_back(&entry);
  for (const std::string& name : text::names_in(entry.value)) {
    if (const Entry* other = config.find("quantities." + name))
      add_in_order(config, *other, open, columns);
  }
  open.pop_back();

  std::vector<std::string> earlier(columns.size());
  std::ranges::transform(columns, earlier.begin(), &QuantityColumn::variable);
  const CheckedFormula checked = read_plasma_formula(config, entry, earlier);
  Section(config, "quantities").resolve(entry.name, checked);
  columns.push_back({.record = entry.name, .formula = checked.formula});
}

}  // namespace

void check_quantity_name(const Config& config, const std::string& name,
                         const std::vector<QuantityColumn>& others) {
  if (!text::is_name(name) || name != text::lower(name) || name.size() > 64) {
    throw InputError(
        "a quantity's name has up to 64 lower-case letters, digits and underscores, and no digit "
        "in front");
  }
  const auto has_it = [&](const QuantityColumn& other) {
    return other.record == name || other.variable() == name;
  };
  if (is_output_word(config, name) || std::ranges::any_of(others, has_it)) {
    throw InputError("formulas or the output have their own " + text::quote(name) +
                     "; choose another name");
  }
}

std::vector<std::string> foreign_quantity_names(const Config& config) {
  std::vector<std::string> names;
  for (const auto& [key, entry] : config.entries) {
    const bool lists = key == "output.fields" || key == "output.integrals" ||
                       key == "slices.fields" || key == "probes.fields";
    if (!lists && entry.section != "quantities") continue;
    for (const std::string& name : text::names_in(entry.value)) {
      if (!config.entries.contains("quantities." + name) && !is_output_word(config, name))
        names.push_back(name);
    }
  }
  return names;
}

std::vector<QuantityColumn> read_quantities(Config& config, std::vector<QuantityColumn> columns) {
  config.declarations.push_back(
      {"quantities.NAME", "formula in the plasma", "",
       "A value in each cell, for output.fields, output.integrals, slices and probes"});
  std::vector<const Entry*> entries, open;
  for (const auto& [key, entry] : config.entries) {
    if (entry.section != "quantities") continue;
    try {
      check_quantity_name(config, entry.name, columns);
    } catch (const InputError& error) {
      entry.fail(error.what());
    }
    entries.push_back(&entry);
  }
  for (const Entry* entry : entries) add_in_order(config, *entry, open, columns);
  return columns;
}

}  // namespace relplasma
