#include "config/physics_parameters.hpp"

#include <algorithm>
#include <cmath>

#include "config/formula.hpp"
#include "config/heating_parameters.hpp"
#include "config/section.hpp"
#include "config/text.hpp"

namespace relplasma {
namespace {

Species read_species(Config& config, const std::string& name, double charge) {
  Section section(config, name);
  Species species;
  species.charge_to_mass = section.real("charge_to_mass", charge, "Charge-to-mass ratio r");
  const bool ideal =
      section.choice("gas", {"ideal", "taub_mathews"},
                     "The equation of state: with a fixed gamma, or with one that falls from 5/3 "
                     "to 4/3 as the gas grows relativistically hot") == "ideal";
  if (ideal) config.resolved.pop_back();  // so that such runs' files stay as they were
  species.gamma = section.real("gamma", 5.0 / 3.0, "Ratio of specific heats of an ideal gas",
                               {.lower = 1, .upper = 2, .lower_open = true});
  section.describe_default("5/3");
  if (!ideal) {
    config.resolved.pop_back();
    species.gamma = thermodynamics::taub_mathews;
    const Entry* gamma = config.find(name + ".gamma");
    if (gamma != nullptr && gamma->layer != Layer::problem)
      config.warnings.push_back(gamma->message("left out: this gas has no fixed gamma"));
  }
  section.finish();
  return species;
}

bool says(const Entry& entry, const char* word) {
  return text::lower(text::trim(entry.value)) == word;
}

void read_resistivity(Config& config, Section& section, const Problem* problem,
                      Settings& settings) {
  const Entry* entry = section.declare(
      "resistivity", "number >= 0, or formula in x, y, z, t, j", "0",
      "Resistivity: friction between the species; j is the size of the current density");
  if (problem != nullptr) {
    if (entry == nullptr || entry->layer == Layer::problem || says(*entry, "problem")) {
      settings.resistivity = {[problem](const Vec3& position, double time, double current) {
                                return problem->resistivity(position, time, current);
                              },
                              true, true};
      return section.resolve("resistivity", "problem");
    }
    config.warnings.push_back(entry->message("this replaces the problem's own resistivity"));
  }
  if (entry == nullptr) return section.resolve("resistivity", "0");

  const CheckedFormula checked = read_formula(config, *entry, {"t", "j"});
  const Formula& formula = checked.formula;
  if (formula.variables.empty()) {
    settings.physics.resistivity = formula({}, {0, 0}) + 0.0;
    check_range(*entry, settings.physics.resistivity, Range::at_least(0));
    return section.resolve("resistivity", text::number(settings.physics.resistivity));
  }
  for (const auto& [key, value] : config.resolved) {
    // The saved config has that key, which would then take the variable's place.
    if (key.starts_with("problem.") && formula.uses(key.substr(key.find('.') + 1)) &&
        (key == "problem.t" || key == "problem.j")) {
      entry->fail("a variable of this formula has the name of the parameter " + key);
    }
  }
  settings.resistivity = {[formula](const Vec3& position, double time, double current) {
                            return formula(position, {time, current});
                          },
                          formula.uses("t"), formula.uses("j")};
  section.resolve("resistivity", checked);
}

void read_heat_share(Config& config, Section& section, Settings& settings) {
  constexpr const char* name = "electron_heat_share";
  const Entry* entry = section.declare(
      name, "number from 0 to 1, or none", "none",
      "The electrons' share of the friction's heat. None is the paper's friction, which gives "
      "nearly all of it to the heavier species; collisions give it to the lighter one");
  if (entry == nullptr || says(*entry, "none")) return section.resolve(name, "none");
  const double share = read_number(config, *entry, entry->value);
  check_range(*entry, share, Range::closed(0, 1));
  if (settings.physics.resistivity == 0 && !settings.resistivity.at) {
    config.warnings.push_back(entry->message(
        "it does nothing without physics.resistivity; the scheme splits the heat of a shock"));
  }
  settings.electron_heat_share = share;
  section.resolve(name, text::number(share));
}

void read_background_charge(Config& config, Section& section, Settings& settings) {
  const Entry* entry =
      section.declare("background_charge", "formula in x, y, z, or none", "none",
                      "The density of a fixed charge, which counts in Gauss's law");
  if (entry == nullptr || says(*entry, "none")) return section.resolve("background_charge", "none");
  const CheckedFormula checked = read_formula(config, *entry);
  settings.background_charge = [formula = checked.formula](const Vec3& at) { return formula(at); };
  section.resolve("background_charge", checked);
}

template <class Function>
void check_sample(const Entry& entry, const Mesh& mesh, const Function& function, double least) {
  Index count;
  for (int axis = 0; axis < 3; ++axis) count[axis] = std::min(mesh.cells[axis], 33);
  for_each_index({0, 0, 0}, count, [&](Index cell) {
    for (int axis = 0; axis < 3; ++axis) {
      cell[axis] =
          static_cast<int>(cell[axis] * (mesh.cells[axis] - 1LL) / std::max(1, count[axis] - 1));
    }
    const Vec3 position = mesh.center(cell);
    const double value = function(position);
    if (std::isfinite(value) && value >= least) return;
    std::string cause =
        std::isfinite(value) ? text::number(value) + " is negative, at" : "not a finite number at";
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      cause +=
          std::string(axis == 0 ? " " : ", ") + "xyz"[axis] + " = " + text::number(position[axis]);
    }
    entry.fail(cause);
  });
}

}  // namespace

void read_physics(Config& config, const Problem* resistive_problem, Settings& settings) {
  Physics& physics = settings.physics;
  physics.ion = read_species(config, "ion", 1);
  physics.electron = read_species(config, "electron", -1);
  Section section(config, "physics");
  const std::string units = section.choice("units", {"heaviside", "gaussian"},
                                           "div E is the charge density times 1 or times 4 pi");
  physics.kappa = units == "gaussian" ? 4 * pi : 1;
  read_resistivity(config, section, resistive_problem, settings);
  read_heat_share(config, section, settings);
  read_electron_heating(config, section, settings);
  read_background_charge(config, section, settings);
  settings.background_field = section.flag("background_field", false,
                                           "The initial B is a vacuum field, such as a star's "
                                           "dipole, which the scheme then keeps exactly");
  if (settings.background_field) {
    settings.mesh.grid = settings.grid.get();
  } else {
    config.resolved.pop_back();  // so that other runs' files stay as they were
  }
  const std::string current = section.choice(
      "current", {"cell", "flux"},
      "The current in Ampere's law: the cell's own, or that of the mass fluxes, which keeps "
      "Gauss's law");
  settings.current = current == "flux" ? Current::flux : Current::cell;
  section.finish();
  if ((physics.resistivity > 0 || settings.resistivity.at) &&
      physics.ion.charge_to_mass * physics.electron.charge_to_mass > 0) {
    section.fail("resistivity",
                 "friction needs ion.charge_to_mass and electron.charge_to_mass of opposite sign; "
                 "with equal signs it would drive the species apart");
  }
}

void check_physics_formulas(Config& config, const Settings& settings) {
  // The problem's own resistivity counts as one that uses the current.
  if (const auto& law = settings.resistivity; law.at && !law.uses_current) {
    check_sample(
        *config.find("physics.resistivity"), settings.mesh,
        [&](const Vec3& position) { return law.at(position, settings.time.start, 0); }, 0);
  }
  if (settings.background_charge) {
    check_sample(*config.find("physics.background_charge"), settings.mesh,
                 settings.background_charge, Range{}.lower);
  }
}

}  // namespace relplasma
