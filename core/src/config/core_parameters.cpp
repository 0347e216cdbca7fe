#include "config/core_parameters.hpp"

#include <cmath>
#include <cstdlib>

#include "config/formula.hpp"
#include "config/mesh_parameters.hpp"
#include "config/text.hpp"

namespace relplasma {
namespace {

std::filesystem::path expand_home(const std::string& path) {
  const char* home = std::getenv("HOME");
  return path.starts_with("~/") && home != nullptr ? home + path.substr(1) : path;
}

Species read_species(Config& config, const std::string& name, double charge) {
  Section section(config, name);
  Species species;
  species.charge_to_mass = section.real("charge_to_mass", charge, "Charge-to-mass ratio r");
  species.gamma = section.real("gamma", 5.0 / 3.0, "Ratio of specific heats",
                               {.lower = 1, .upper = 2, .lower_open = true});
  section.describe_default("5/3");
  section.finish();
  return species;
}

void read_physics(Config& config, Settings& settings) {
  Physics& physics = settings.physics;
  physics.ion = read_species(config, "ion", 1);
  physics.electron = read_species(config, "electron", -1);
  Section section(config, "physics");
  const std::string units = section.choice("units", {"heaviside", "gaussian"},
                                           "div E is the charge density times 1 or times 4 pi");
  physics.kappa = units == "gaussian" ? 4 * pi : 1;
  physics.resistivity = section.real("resistivity", 0, "Resistivity: friction between the species",
                                     Range::at_least(0));
  const std::string current = section.choice(
      "current", {"cell", "flux"},
      "The current in Ampere's law: the cell's own, or that of the mass fluxes, which keeps "
      "Gauss's law");
  settings.current = current == "flux" ? Current::flux : Current::cell;
  section.finish();
  if (physics.resistivity > 0 && physics.ion.charge_to_mass * physics.electron.charge_to_mass > 0) {
    section.fail("resistivity",
                 "friction needs ion.charge_to_mass and electron.charge_to_mass of opposite sign; "
                 "with equal signs it would drive the species apart");
  }
}

Settings::Scheme read_scheme(Config& config) {
  Section section(config, "scheme");
  Settings::Scheme scheme;
  scheme.charge_flux = section.flag("charge_flux", false,
                                    "Make the fluids carry the charge that Ampere's law moves");
  scheme.conserve_totals = section.flag(
      "conserve_totals", false,
      "Keep total momentum and energy: what the field loses to the numerics, the plasma gains");
  scheme.step_repair = section.flag(
      "step_repair", false,
      "Repair a troubled cell with the flux of the step's first state in every stage, and mark "
      "strong jumps beforehand");
  section.finish();
  return scheme;
}

Settings::Time read_time(Config& config, double default_cfl) {
  Section section(config, "time");
  Settings::Time time;
  time.start = section.real("start", 0, "Time of the initial state");
  time.end = section.real("end", 1, "Time at which the run ends");
  section.describe_default("the problem's");
  time.cfl = section.real("cfl", default_cfl, "CFL number", Range::above(0));
  section.describe_default("the integrator's");
  const Entry* steps = section.declare("max_steps", "integer >= 0, or none", "none",
                                       "End at this step; 0 writes only the initial state");
  if (steps != nullptr && text::lower(text::trim(steps->value)) != "none") {
    time.max_steps =
        whole_number(*steps, read_number(config, *steps, steps->value), Range::at_least(0));
  }
  section.resolve("max_steps", time.max_steps < 0 ? "none" : std::to_string(time.max_steps));
  time.wall_limit = section.real("wall_limit", 0,
                                 "Write a checkpoint and stop after so many seconds; 0: no limit",
                                 Range::at_least(0));
  section.finish();
  if (config.find("time.end") == nullptr) {
    section.fail("end", "missing, and the problem has no default");
  }
  if (time.end < time.start || !std::isfinite(time.end - time.start)) {
    const Entry* start = config.find("time.start");
    section.fail(
        start != nullptr && start->layer > config.find("time.end")->layer ? "start" : "end",
        "out of range: time.end = " + text::number(time.end) +
            " must not be before time.start = " + text::number(time.start));
  }
  if (const Entry* cfl = config.find("time.cfl"); cfl != nullptr && time.cfl > 1) {
    config.warnings.push_back(cfl->message("above 1, light crosses more than a cell in a step"));
  }
  return time;
}

Settings::Robustness read_robustness(Config& config) {
  Section section(config, "robustness");
  Settings::Robustness robustness;
  robustness.repair = section.flag("repair", robustness.repair,
                                   "Give cells that would become inadmissible a first-order flux");
  robustness.max_retries = section.integer("max_retries", robustness.max_retries,
                                           "How often a failed step may be redone at half its size",
                                           Range::closed(0, 50));
  section.finish();
  return robustness;
}

Settings::Output read_output(Config& config, const std::string& default_directory) {
  Section section(config, "output");
  Settings::Output output;
  const std::string directory = section.text(
      "directory", default_directory, "The folder for the results, from the working directory");
  section.describe_default("the config's name");
  if (directory.empty()) section.fail("directory", "a value is missing");
  output.directory = expand_home(directory);
  output.interval =
      section.real("interval", output.interval,
                   "Time between snapshots; 0: only the first and the last", Range::at_least(0));
  output.history_every = section.integer("history_every", static_cast<int>(output.history_every),
                                         "Steps between rows of history.csv", Range::at_least(1));
  output.checkpoint_interval = section.real(
      "checkpoint_interval", output.checkpoint_interval,
      "Simulated time between checkpoints; 0: none by simulated time", Range::at_least(0));
  output.checkpoint_wall_interval = section.real(
      "checkpoint_wall_interval", output.checkpoint_wall_interval,
      "Most seconds of real time between checkpoints; 0: no limit", Range::at_least(0));
  section.finish();
  return output;
}

}  // namespace

const std::vector<std::string>& section_names() {
  static const std::vector<std::string> names = {
      "problem",    "constants", "mesh",       "boundary", "ion",
      "electron",   "physics",   "scheme",     "fluid",    "maxwell",
      "integrator", "time",      "robustness", "output",   "plugins"};
  return names;
}

Settings read_settings(Config& config, const std::function<double(int)>& default_cfl,
                       const std::string& default_directory) {
  Settings settings;
  settings.mesh = read_mesh(config);
  settings.boundaries = read_boundaries(config, settings.mesh.dimension);
  read_physics(config, settings);
  settings.scheme = read_scheme(config);
  settings.time = read_time(config, default_cfl(settings.mesh.dimension));
  settings.robustness = read_robustness(config);
  settings.output = read_output(config, default_directory);
  return settings;
}

std::vector<std::filesystem::path> read_plugin_path(Config& config,
                                                    const std::filesystem::path& base) {
  Section section(config, "plugins");
  const Entry* entry = section.declare("path", "folders, separated by colons", "",
                                       "Where to look for plugins, from the config's folder");
  section.finish();
  if (entry == nullptr) return {};
  const std::string value = read_text(*entry);
  std::vector<std::string> names(1);
  for (std::size_t at = 0; at < value.size(); ++at) {
    if (value[at] == ':') {
      names.emplace_back();
      continue;
    }
    if (value[at] == '\\' && (value[at + 1] == ':' || value[at + 1] == '\\')) ++at;
    names.back() += value[at];
  }
  std::vector<std::filesystem::path> folders;
  for (const auto& name : names) {
    if (name.empty()) continue;
    folders.push_back((entry->layer == Layer::file ? base : "") / expand_home(name));
  }
  return folders;
}

std::string plugin_path_value(const std::vector<std::filesystem::path>& folders) {
  std::vector<std::string> names;
  names.reserve(folders.size());
  for (const auto& folder : folders) {
    names.push_back(
        text::replace_all(text::replace_all(folder.string(), "\\", "\\\\"), ":", "\\:"));
  }
  return text::join(names, ":");
}

std::string read_plugin_name(Section& section, const std::string& kind) {
  // The build chooses the default schemes; the core knows none.
  const std::string fallback = kind == "fluid"        ? RELPLASMA_DEFAULT_FLUID
                               : kind == "maxwell"    ? RELPLASMA_DEFAULT_MAXWELL
                               : kind == "integrator" ? RELPLASMA_DEFAULT_INTEGRATOR
                                                      : "";
  const Entry* entry = section.declare("name", "name", fallback,
                                       "The " + kind + " plugin; `relplasma list` shows them");
  std::string name = entry != nullptr ? text::lower(text::trim(entry->value)) : fallback;
  section.resolve("name", name);
  return name;
}

std::vector<Declaration> core_declarations() {
  Config config;
  for (const char* key : {"mesh.cells", "time.end"}) {
    config.add(make_entry(key, "1", "", Layer::problem));
  }
  for (const char* kind : {"problem", "fluid", "maxwell", "integrator"}) {
    Section section(config, kind);
    read_plugin_name(section, kind);
  }
  read_settings(
      config, [](int) { return 1.0; }, "results");
  read_plugin_path(config, {});
  return config.declarations;
}

}  // namespace relplasma
