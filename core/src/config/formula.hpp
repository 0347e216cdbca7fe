// Numbers, lists and formulas in a config, with the names that they may use.
#pragma once

#include <string>
#include <vector>

#include "config/config.hpp"
#include "relplasma/parameters.hpp"

namespace relplasma {

inline constexpr std::size_t max_formula_length = 4000;

struct CheckedFormula {
  Formula formula;
  std::string text;  ///< for the resolved config
};

/// Checks a formula in x, y, z and `variables`. Constants stay names; other formulas that it names
/// are written out. All functions here blame `entry` for a fault.
CheckedFormula read_formula(Config& config, const Entry& entry,
                            const std::vector<std::string>& variables = {});

/// The finite value of `expression`, which is all or part of the entry's value.
double read_number(Config& config, const Entry& entry, const std::string& expression);

/// Numbers separated by spaces or by commas; with `sizes`, also as in 200x200.
std::vector<double> read_numbers(Config& config, const Entry& entry, bool sizes = false);

/// Whether formulas have a meaning of their own for this name.
bool is_reserved(const std::string& name);

/// Refuses an entry of [constants] whose name a formula could not use.
void check_constant_name(const Entry& entry);

}  // namespace relplasma
