#include "config/core_parameters.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "config/body_parameters.hpp"
#include "config/formula.hpp"
#include "config/geometry_checks.hpp"
#include "config/mesh_parameters.hpp"
#include "config/output_parameters.hpp"
#include "config/particle_parameters.hpp"
#include "config/physics_parameters.hpp"
#include "config/quantity_parameters.hpp"
#include "config/text.hpp"
#include "config/tracer_parameters.hpp"

namespace relplasma {
namespace {

Settings::Scheme read_scheme(Config& config, const std::string& preset) {
  Section section(config, "scheme");
  Settings::Scheme scheme{.preset = preset};
  section.declare("preset", "name or path", preset,
                  "A file of defaults for the whole method; `relplasma list` shows them");
  section.resolve("preset", preset);
  const auto part = [&](const char* name, const char* help) {
    const bool value = section.flag(name, false, help);
    section.describe_default("the preset's");
    return value;
  };
  scheme.charge_flux =
      part("charge_flux", "Make the fluids carry the charge that Ampere's law moves");
  scheme.conserve_totals = part(
      "conserve_totals",
      "Keep total momentum and energy: what the field loses to the numerics, the plasma gains");
  scheme.step_repair = part(
      "step_repair",
      "Repair a troubled cell with the flux of the step's first state in every stage, and mark "
      "strong jumps beforehand");
  scheme.flux_once =
      part("flux_once",
           "Take the fluid plugin's flux once a step where the flow is smooth; off if the config "
           "sets one of the three keys above, maxwell.name or integrator.name, but not this one");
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

}  // namespace

const std::vector<std::string>& section_names() {
  static const std::vector<std::string> names = {
      "problem",    "constants", "geometry", "mesh",       "boundary",  "body",
      "ion",        "electron",  "physics",  "tracers",    "particles", "sources",
      "scheme",     "fluid",     "maxwell",  "integrator", "time",      "robustness",
      "quantities", "output",    "slices",   "probes",     "plugins"};
  return names;
}

bool is_core_section(const std::string& name) {
  return name != "body" && name != "particles" && name != "quantities" &&
         std::ranges::count(section_names(), name) > 0;
}

Settings read_settings(Config& config, const Context& context) {
  Settings settings;
  read_mesh(config, context.geometry, context.boundary_plugins, settings);
  const auto is_ours = [&](const char* section) {
    return std::ranges::count(context.source_names, section) == 0;
  };
  if (is_ours("body")) settings.body = read_body(config, context.problem_body);
  read_physics(config, context.resistive_problem, settings);
  settings.scheme = read_scheme(config, context.preset);
  settings.time = read_time(config, context.default_cfl(settings.mesh.dimension));
  settings.robustness = read_robustness(config);
  if (is_ours("particles")) settings.particles = read_particles(config, settings);
  settings.output = read_output(
      config, settings.mesh, context.default_directory,
      is_ours("quantities") ? read_quantities(config, context.quantities) : context.quantities,
      context.quantity_plugins);
  if (settings.body.present()) add_body_record(settings.output);
  check_physics_formulas(config, settings);
  check_spin(config, settings);
  return settings;
}

std::filesystem::path expand_home(const std::string& path) {
  const char* home = std::getenv("HOME");
  return path.starts_with("~/") && home != nullptr ? home + path.substr(1) : path;
}

std::vector<std::filesystem::path> read_plugin_path(Config& config,
                                                    const std::filesystem::path& base) {
  Section section(config, "plugins");
  const Entry* entry = section.declare("path", "folders, separated by colons", "",
                                       "Where to look for plugins, from the config's folder");
  section.declare("bundled", "list of kind/name", "",
                  "Names that must be the program's own plugins");
  section.declare("private", "list of kind/name", "", "Names that must be plugins of yours");
  section.finish();
  if (entry == nullptr) return {};
  warn_of_foreign_comment(config, *entry);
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
  const char* usual = kind == Problem::kind    ? ""
                      : kind == Geometry::kind ? "cartesian"
                                               : "the preset's";
  const Entry* entry = section.declare("name", "name", usual,
                                       "The " + kind + " plugin; `relplasma list` shows them");
  std::string name = entry != nullptr ? text::lower(text::trim(entry->value)) : "";
  section.resolve("name", name);
  return name;
}

std::vector<std::string> read_source_names(Section& section) {
  const Entry* entry =
      section.declare("use", "names, or none", "none",
                      "The source plugins; each has its parameters in the section of its name");
  std::vector<std::string> names =
      text::words(entry != nullptr ? entry->value + entry->attached : "");
  if (names.size() == 1 && names[0] == "none") names.clear();
  for (const auto& name : names) {
    if (std::ranges::count(names, name) > 1)
      section.fail("use", text::quote(name) + " is listed twice");
  }
  section.resolve("use", names.empty() ? "none" : text::join(names, " "));
  return names;
}

std::vector<Declaration> core_declarations(const std::string& default_preset) {
  Config config;
  for (const char* key : {"mesh.cells", "time.end"}) {
    config.add(make_entry(key, "1", "", Layer::problem));
  }
  for (const char* kind : {"problem", "geometry", "fluid", "maxwell", "integrator"}) {
    Section section(config, kind);
    read_plugin_name(section, kind);
  }
  read_tracers(config, {});
  Section sources(config, "sources");
  read_source_names(sources);
  read_settings(config, {default_preset, [](int) { return 1.0; }, "results"});
  read_plugin_path(config, {});
  return config.declarations;
}

}  // namespace relplasma
