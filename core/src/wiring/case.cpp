#include "wiring/case.hpp"

#include <algorithm>

#include "config/core_parameters.hpp"
#include "config/formula.hpp"
#include "config/text.hpp"
#include "config/tracer_parameters.hpp"
#include "plugins/library.hpp"
#include "plugins/registry.hpp"
#include "wiring/boundaries.hpp"
#include "wiring/chooser.hpp"
#include "wiring/own_keys.hpp"
#include "wiring/presets.hpp"
#include "wiring/quantities.hpp"
#include "wiring/request.hpp"
#include "wiring/sources.hpp"

namespace relplasma {
namespace {

Config make_config(const std::filesystem::path& file, const Document& document) {
  Config config;
  if (!file.empty()) config.name = text::escape(file.string());
  for (const Entry& entry : document) {
    if (!entry.name.empty()) config.add(entry);
  }
  return config;
}

void check_constants(Config& config) {
  std::vector<const Entry*> unused;
  for (const auto& [key, entry] : config.entries) {
    if (entry.section == "constants" && !entry.used && entry.layer != Layer::problem) {
      unused.push_back(&entry);
    }
  }
  for (const Entry* entry : unused) {
    // In a file it may serve a value that the command line has replaced.
    if (entry->layer == Layer::command_line) entry->fail("no value uses this constant");
    read_formula(config, *entry,
                 {config.formula_variables.begin(), config.formula_variables.end()});
    config.warnings.push_back(entry->message("no value uses this constant"));
  }
  for (const auto& [name, value] : config.formula_constants) {
    if (name != "pi") config.resolved.push_back({"constants." + name, text::number(value)});
  }
}

void write_resolved(const Config& config, Case& run) {
  std::vector<std::string> sections = section_names();
  for (const auto& source : run.sources) std::erase(sections, source.name);
  auto place = std::ranges::find(sections, "sources");
  for (const auto& source : run.sources) place = sections.insert(place + 1, source.name);
  for (const auto& [kind, after] : {std::pair{BoundaryCondition::kind, "boundary"},
                                    {Pusher::kind, "particles"},
                                    {Quantity::kind, "quantities"}}) {
    place = std::ranges::find(sections, after);
    for (const PluginUsed& plugin : run.plugins) {
      if (plugin.kind == kind && std::ranges::count(sections, plugin.name) == 0)
        place = sections.insert(place + 1, plugin.name);
    }
  }
  for (const auto& section : sections) {
    std::string lines;
    for (const auto& entry : config.resolved) {
      if (!entry.key.starts_with(section + ".")) continue;
      run.resolved.push_back(entry);
      lines += entry.key.substr(section.size() + 1) + " = " + ini_value(entry.value) + "\n";
    }
    if (lines.empty()) continue;
    run.resolved_ini.append(run.resolved_ini.empty() ? "[" : "\n[")
        .append(section + "]\n")
        .append(lines);
  }
}

void check_gas(const LoadedPlugin& plugin, const Physics& physics) {
  const bool uses_gas = plugin.kind == FluidFlux::kind || plugin.kind == Source::kind ||
                        plugin.kind == BoundaryCondition::kind;
  for (const int s : {0, 1}) {
    if (!uses_gas || physics.species(s).gas().ideal || takes_any_gas(plugin.file)) continue;
    throw InputError(std::string("it knows only an ideal gas, and ") +
                     (s == 0 ? "ion" : "electron") +
                     ".gas is taub_mathews. If no formula of its own needs gamma, add the line "
                     "RELPLASMA_ANY_GAS; to its source");
  }
}

class CaseLoader {
 public:
  CaseLoader(const CaseRequest& request, const Document& document)
      : request_(request),
        document_(document),
        config_(make_config(request.config, document)),
        registry_(read_plugin_path(config_, request.config.parent_path()), request.plugin_paths),
        chooser_(config_, document, registry_, request.earlier) {
    for (const Entry& entry : document) check_place(entry);
  }

  Case load() {
    name_coordinates();
    Section problem(config_, Problem::kind);
    create(problem, run_.problem);
    choose_preset();
    name_coordinates();  // now the problem may have named the geometry
    create_scheme(run_.fluid);
    create_scheme(run_.maxwell);
    create_scheme(run_.integrator);
    std::vector<Settings::Tracer> tracers = read_tracers(config_, problem_tracers());
    for (const LoadedPlugin* source : create_sources(config_, registry_, chooser_, run_.sources))
      use(*source);
    create_geometry();
    Context known = context();
    for (const LoadedPlugin* quantity :
         create_quantities(config_, registry_, chooser_, run_, known.quantities))
      use(*quantity);
    run_.settings = read_settings(config_, known);
    run_.settings.tracers = std::move(tracers);
    for (const LoadedPlugin* boundary : create_boundaries(config_, chooser_, run_)) use(*boundary);
    create_pusher();
    leave_out_unused(config_, registry_, used_);
    problem.finish();  // only now, as any value may use one of its keys as a constant
    check_constants(config_);
    prepare();
    resolve_plugin_path();
    chooser_.resolve();
    write_resolved(config_, run_);
    run_.warnings = registry_.warnings();
    run_.warnings.insert(run_.warnings.end(), config_.warnings.begin(), config_.warnings.end());
    return std::move(run_);
  }

 private:
  void check_place(const Entry& entry) const {
    check_section(entry, registry_);
    if (entry.section == "constants" && !entry.name.empty()) check_constant_name(entry);
  }

  void use(const LoadedPlugin& plugin) {
    used_.push_back(&plugin);
    run_.plugins.push_back({plugin.kind, plugin.name, plugin.version, plugin.file});
  }

  template <class Kind>
  void create(Section& section, std::unique_ptr<Kind>& plugin) {
    const std::string name = read_plugin_name(section, Kind::kind);
    if (name.empty()) {
      for (const auto& [key, entry] : config_.entries) {
        if (entry.section == Kind::kind && text::nearest(entry.name, {"name"}) == "name" &&
            entry.name != "name") {
          entry.fail("unknown key; did you mean 'name'?");
        }
      }
      section.fail("name", "missing" + text::suggest("", registry_.names(Kind::kind)));
    }
    try {
      use(chooser_.choose(Kind::kind, name, *config_.find(std::string(Kind::kind) + ".name")));
    } catch (const InputError& error) {
      section.fail("name", error.what());
    }
    respell_plugin_keys(config_, Kind::kind, *used_.back());
    plugin.reset(static_cast<Kind*>(used_.back()->create(section).release()));
  }

  template <class Kind>
  void create_scheme(std::unique_ptr<Kind>& plugin) {
    Section section(config_, Kind::kind);
    create(section, plugin);
    const Entry* name = config_.find(std::string(Kind::kind) + ".name");
    const bool chosen = name->layer != Layer::problem;
    try {
      section.finish(chosen);  // the defaults were meant for the scheme that they expected
    } catch (const InputError& error) {
      if (chosen || preset_.name == released_preset()) throw;
      throw InputError(error.what() + ("\n  the preset " + text::quote(preset_.name)) + " takes " +
                       used_.back()->name + " for [" + Kind::kind + "]: drop this key, or set " +
                       name->key() +
                       " to a scheme that has it, or set scheme.preset = " + released_preset());
    }
  }

  // The problem's formulas use these names, but its defaults may still set the geometry's keys.
  void name_coordinates() {
    const Entry* name = config_.find("geometry.name");
    if (name == nullptr) return;
    Config trial = config_;
    Section section(trial, Geometry::kind);
    const LoadedPlugin* plugin = nullptr;
    try {
      plugin = &PluginChooser(trial, document_, registry_, request_.earlier)
                    .choose(Geometry::kind, read_plugin_name(section, Geometry::kind), *name);
    } catch (const InputError& error) {
      name->fail(error.what());
    }
    adopt_names(*plugin, static_cast<const Geometry&>(*plugin->create(section)));
  }

  void adopt_names(const LoadedPlugin& plugin, const Geometry& geometry) {
    plugin.call([&] {
      for (int axis = 0; axis < 3; ++axis) {
        const std::string& name = config_.coordinate_names[axis] =
            geometry.coordinates()[axis].name;
        if (text::is_name(name) && name == text::lower(name) &&
            (!is_reserved(name) || name == std::string{"xyz"[axis]})) {
          continue;
        }
        throw InputError("the geometry " + plugin.name + " can't call a coordinate " +
                         text::quote(name));
      }
    });
  }

  void create_geometry() {
    Section section(config_, Geometry::kind);
    const Entry* name = config_.find("geometry.name");
    if (name == nullptr) {
      read_plugin_name(section, Geometry::kind);
      config_.resolved.pop_back();
      return section.finish();
    }
    create(section, run_.geometry);
    section.finish(name->layer != Layer::problem);
    adopt_names(*used_.back(), *run_.geometry);
  }

  void create_pusher() {
    const std::string& name = run_.settings.particles.pusher;
    if (name.empty()) return;
    const Entry* given = config_.find("particles.pusher");
    const Entry unset{.origin = "the default", .layer = Layer::problem, .bundled = true};
    try {
      check_own_section_name(Pusher::kind, name);
      use(chooser_.choose(Pusher::kind, name, given != nullptr ? *given : unset));
    } catch (const InputError& error) {
      Section(config_, "particles").fail("pusher", error.what());
    }
    run_.pusher = create_in_own_section<Pusher>(config_, *used_.back());
  }

  void choose_preset() {
    PresetSearch search{registry_.private_folders(), request_.config.parent_path()};
    Defaults given;
    used_[0]->call([&] {
      given = run_.problem->defaults();
      // A forcing was worked out for the equations as the released scheme solves them.
      search.released = request_.released_scheme || run_.problem->has_forcing();
    });
    const std::string origin = "the defaults of the problem " + used_[0]->name;
    Document defaults;
    for (const auto& [key, value] : given) {
      Entry& entry = defaults.emplace_back(make_entry(key, value, origin, Layer::problem));
      entry.bundled = used_[0]->bundled();
      if (entry.section == Problem::kind || entry.section == "plugins") {
        entry.fail("this is read before the problem gives its defaults");
      }
      check_place(entry);
    }
    preset_ = add_defaults(config_, defaults, search);
    spare_older_runs(config_, request_.earlier);
  }

  std::vector<std::string> problem_tracers() {
    std::vector<std::string> names;
    used_[0]->call([&] { names = run_.problem->tracer_names(); });
    return names;
  }

  Context context() {
    Context result{.preset = preset_.name,
                   .default_directory = default_directory(request_.config, used_[0]->name)};
    result.boundary_plugins = registry_.names(BoundaryCondition::kind);
    if (run_.geometry && !run_.geometry->is_cartesian()) result.geometry = run_.geometry.get();
    result.default_cfl = [&](int dimension) {
      double cfl = 0;
      used_[3]->call([&] { cfl = run_.integrator->default_cfl(dimension); });
      return cfl;
    };
    used_[0]->call([&] {
      if (run_.problem->has_resistivity()) result.resistive_problem = run_.problem.get();
      result.problem_body = run_.problem->conducting_body();
    });
    result.quantity_plugins = registry_.names(Quantity::kind);
    for (const NamedSource& source : run_.sources) result.source_names.push_back(source.name);
    if (std::ranges::count(result.source_names, "body") > 0 && result.problem_body != nullptr) {
      Section(config_, "sources")
          .fail("use", "the problem's conducting body needs the name body; rename that source");
    }
    return result;
  }

  void prepare() {
    const Settings& settings = run_.settings;
    Setup setup{.mesh = settings.mesh,
                .boundaries = settings.boundaries,
                .physics = settings.physics,
                .start_time = settings.time.start,
                .end_time = settings.time.end,
                .resistivity_varies = static_cast<bool>(settings.resistivity.at),
                .has_sources = !run_.sources.empty(),
                .geometry = settings.grid->geometry(),
                .spin = settings.spin};
    setup.setting = [&](const std::string& key) {
      const auto found = std::ranges::find(config_.resolved, key, &ResolvedEntry::key);
      return found != config_.resolved.end() ? found->value : std::string();
    };
    used_[2]->call([&] {
      setup.cleans_gauss_law = run_.maxwell->cleans_gauss_law();
      setup.has_face_stencil = run_.maxwell->face_stencil().has_value();
    });
    std::vector<Plugin*> plugins = {run_.problem.get(), run_.fluid.get(), run_.maxwell.get(),
                                    run_.integrator.get()};
    for (const auto& source : run_.sources) plugins.push_back(source.plugin.get());
    if (run_.geometry) plugins.push_back(run_.geometry.get());
    for (const auto& quantity : run_.quantities) plugins.push_back(quantity.get());
    for (const auto& [name, boundary] : run_.boundaries) plugins.push_back(boundary.get());
    if (run_.pusher) plugins.push_back(run_.pusher.get());
    for (std::size_t index = 0; index < plugins.size(); ++index) {
      const std::string prefix = used_[index]->kind + " " + used_[index]->name + ": ";
      setup.warn = [&](const std::string& warning) {
        config_.warnings.push_back(prefix + warning);
      };
      try {
        check_gas(*used_[index], settings.physics);
        used_[index]->call([&] { plugins[index]->prepare(setup); });
      } catch (const InputError& error) {
        throw InputError(config_.name + ": " + prefix + error.what());
      }
    }
  }

  void resolve_plugin_path() {
    std::vector<std::filesystem::path> folders;
    if (preset_.on_plugin_path) folders.push_back(preset_.file.parent_path());
    for (const LoadedPlugin* plugin : used_) {
      const auto folder = plugin->file.parent_path();
      if (!plugin->bundled() &&
          std::find(folders.begin(), folders.end(), folder) == folders.end()) {
        folders.push_back(folder);
      }
    }
    if (!folders.empty()) config_.resolved.push_back({"plugins.path", plugin_path_value(folders)});
  }

  const CaseRequest& request_;
  const Document& document_;
  Config config_;
  Registry registry_;
  PluginChooser chooser_;
  // The problem, fluid, maxwell, integrator, sources, geometry, quantities, boundaries and pusher.
  std::vector<const LoadedPlugin*> used_;
  Preset preset_;
  Case run_;
};

}  // namespace

Case load_case(const CaseRequest& request) {
  return CaseLoader(request, read_document(request)).load();
}

}  // namespace relplasma
