// The one evaluator of formulas, for settings and for plugins alike.
#pragma once

#include <string>
#include <vector>

#include "relplasma/parameters.hpp"

namespace relplasma {

/// Whether release 0.1 had this function. No constant may take such a name.
bool is_builtin_function(const std::string& name);
/// Whether it came later. Without a bracket after it, such a name is free for a constant.
bool is_added_function(const std::string& name);

/// The function of x, y, z and `variables` that `expression` stands for. Several threads may call
/// it at once. Throws InputError with the cause alone.
Formula::Function compile(const std::string& expression,
                          const std::map<std::string, double>& constants,
                          const std::vector<std::string>& variables);

}  // namespace relplasma
