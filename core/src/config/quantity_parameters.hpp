// The declarations of [quantities].
#pragma once

#include "config/config.hpp"
#include "config/output_settings.hpp"

namespace relplasma {

/// Adds the config's formulas to the plugins' quantities, each after those that it uses.
std::vector<QuantityColumn> read_quantities(Config& config, std::vector<QuantityColumn> columns);

/// The names that the config's lists of fields and its [quantities] use, but don't define.
std::vector<std::string> foreign_quantity_names(const Config& config);

/// Throws InputError, with the cause alone, for a name that a record can't have.
void check_quantity_name(const Config& config, const std::string& name,
                         const std::vector<QuantityColumn>& others);

}  // namespace relplasma
