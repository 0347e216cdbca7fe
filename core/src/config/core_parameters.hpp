// The declarations of the core's own keys, and the checks between them.
#pragma once

#include <filesystem>
#include <functional>
#include <vector>

#include "config/config.hpp"
#include "config/section.hpp"
#include "config/settings.hpp"
#include "relplasma/problem.hpp"

namespace relplasma {

/// The sections of a config, in the order of a resolved one.
const std::vector<std::string>& section_names();
/// Whether no source may have this name. One from before [body], [particles] or [quantities] was
/// a section keeps that name, and its runs go without that section.
bool is_core_section(const std::string& name);

/// What the core's sections need to know of the plugins.
struct Context {
  std::string preset;
  std::function<double(int dimension)> default_cfl;
  std::string default_directory;
  const Problem* resistive_problem = nullptr;   ///< the problem, if it has_resistivity()
  const Geometry* geometry = nullptr;           ///< unless space is Cartesian
  std::vector<std::string> boundary_plugins{};  ///< the names of all that there are
  const Problem::ConductingBody* problem_body = nullptr;
  std::vector<std::string> source_names{};      ///< of those in use
  std::vector<std::string> quantity_plugins{};  ///< the names of all that there are
  std::vector<QuantityColumn> quantities{};     ///< of those in use
};

/// Reads every section but [plugins], [constants], [tracers], [sources] and those of the plugins.
Settings read_settings(Config& config, const Context& context);

/// Puts the home folder in the place of a leading ~/.
std::filesystem::path expand_home(const std::string& path);

/// The folders of plugins.path. `base` is what those of a config file are relative to.
std::vector<std::filesystem::path> read_plugin_path(Config& config,
                                                    const std::filesystem::path& base);
/// The value of plugins.path that gives these folders.
std::string plugin_path_value(const std::vector<std::filesystem::path>& folders);

/// Declares the `name` of a plugin's section, and returns it.
std::string read_plugin_name(Section& section, const std::string& kind);

/// Declares sources.use, and returns its names.
std::vector<std::string> read_source_names(Section& section);

/// All of the above, for the reference.
std::vector<Declaration> core_declarations(const std::string& default_preset);

}  // namespace relplasma
