// A case: a config that has been read and checked, with its plugins wired and prepared.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "config/config.hpp"
#include "config/settings.hpp"
#include "relplasma/boundary.hpp"
#include "relplasma/fluid_flux.hpp"
#include "relplasma/maxwell_scheme.hpp"
#include "relplasma/problem.hpp"
#include "relplasma/pusher.hpp"
#include "relplasma/quantity.hpp"
#include "relplasma/source.hpp"
#include "relplasma/time_integrator.hpp"

namespace relplasma {

struct CaseRequest {
  std::filesystem::path config;        ///< empty: the overrides are the whole config
  std::vector<std::string> overrides;  ///< "section.key=value"
  std::vector<std::filesystem::path> plugin_paths;
  /// It continues a run that has the scheme of release 0.1, which so stays the default.
  bool released_scheme = false;
  /// The resolved config of the run that it continues, whose choice of plugins it repeats.
  std::map<std::string, std::string> earlier;
  /// The content of `config`, if it has been read: a pipe can be read only once.
  std::optional<std::string> config_bytes;
};

struct PluginUsed {
  std::string kind;
  std::string name;
  std::string version;
  std::filesystem::path file;
};

struct NamedSource {
  std::string name;
  std::unique_ptr<Source> plugin;
};

struct Case {
  std::unique_ptr<Geometry> geometry;  ///< null if the config names none
  Settings settings;
  std::unique_ptr<Problem> problem;
  std::unique_ptr<FluidFlux> fluid;
  std::unique_ptr<MaxwellScheme> maxwell;
  std::unique_ptr<TimeIntegrator> integrator;
  std::vector<NamedSource> sources;
  std::map<std::string, std::unique_ptr<BoundaryCondition>> boundaries;  ///< by name
  std::vector<std::unique_ptr<Quantity>> quantities;
  std::unique_ptr<Pusher> pusher;  ///< null without particles

  std::vector<PluginUsed> plugins;
  std::vector<ResolvedEntry> resolved;
  std::string resolved_ini;  ///< running it repeats the run
  std::vector<std::string> warnings;
};

/// Throws InputError for any fault in the config or its plugins. Logs nothing.
Case load_case(const CaseRequest& request);

}  // namespace relplasma
