#include "output/history.hpp"

#include <algorithm>

#include "solver/measuring/budget.hpp"
#include "solver/particles/census.hpp"

namespace relplasma {

std::vector<std::string> history_columns(const std::vector<std::string>& problem_columns,
                                         const std::vector<std::string>& budget_columns) {
  std::vector<std::string> names{
      "step",         "time",     "dt",       "mass_ion",  "mass_electron",  "energy_fluid",
      "energy_field", "entropy",  "div_b_l1", "div_b_l2",  "div_b_max",      "ampere_l1",
      "ampere_l2",    "gauss_l1", "gauss_l2", "gauss_max", "repaired_cells", "retried_steps"};
  const auto is_taken = [&](const std::string& name) {
    return std::find(names.begin(), names.end(), name) != names.end();
  };
  for (const std::string& column : problem_columns) {
    if (is_taken(column)) {
      throw InputError("the problem's history column '" + column + "' repeats a name");
    }
    names.insert(names.end() - 1, column);
  }
  const auto add = [&](std::string column) {
    while (is_taken(column)) column += "_builtin";
    names.push_back(column);
  };
  std::ranges::for_each(budget_columns, add);
  add("grid_noise");
  return names;
}

std::vector<std::string> history_columns_of(const Case& run) {
  std::vector<std::string> names =
      history_columns(run.problem->history_columns(), budget_columns(run));
  const auto is_taken = [&](const std::string& name) {
    return std::ranges::count(names, name) > 0;
  };
  for (std::string column : run.pusher ? census_columns() : std::vector<std::string>{}) {
    while (is_taken(column)) column += "_builtin";
    names.push_back(column);
  }
  for (const OutputField& field : run.settings.output.integrals) {
    if (is_taken(field.name())) {
      throw InputError("output.integrals: the history has a column " + field.name() +
                       " already; define the quantity under another name in [quantities]");
    }
    names.push_back(field.name());
  }
  return names;
}

std::vector<double> history_row(const Clock& clock, const Diagnostics& diagnostics) {
  const Diagnostics& d = diagnostics;
  std::vector<double> row;
  const auto put = [&](auto... values) { (row.push_back(static_cast<double>(values)), ...); };
  put(clock.time, clock.dt, d.mass_ion, d.mass_electron, d.energy_fluid, d.energy_field, d.entropy);
  put(d.div_b.l1, d.div_b.l2, d.div_b.max, d.ampere.l1, d.ampere.l2);
  put(d.gauss.l1, d.gauss.l2, d.gauss.max, clock.repaired_cells);
  for (const double value : d.problem) put(value);
  put(clock.retried_steps);
  for (const double value : d.budget) put(value);
  put(d.grid_noise);
  for (const double value : d.last) put(value);
  return row;
}

}  // namespace relplasma
