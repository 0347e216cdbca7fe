#include "wiring/case.hpp"

#include <algorithm>

#include "config/core_parameters.hpp"
#include "config/formula.hpp"
#include "config/text.hpp"
#include "plugins/installation.hpp"
#include "plugins/registry.hpp"

namespace relplasma {
namespace {

void add_entry(Config& config, const Entry& entry) {
  const auto& names = section_names();
  if (std::find(names.begin(), names.end(), entry.section) == names.end()) {
    entry.fail("unknown section" + text::suggest(entry.section, names));
  }
  if (entry.name.empty()) return;
  if (entry.section == "constants") check_constant_name(entry);
  config.add(entry);
}

Config read_config(const CaseRequest& request) {
  Config config;
  if (!request.config.empty()) {
    config.name = text::escape(request.config.string());
    for (const Entry& entry : parse_config(read_config_file(request.config), config.name)) {
      add_entry(config, entry);
    }
  }
  for (const auto& word : request.overrides) add_entry(config, parse_override(word));
  return config;
}

std::string default_directory(const std::filesystem::path& config, const std::string& problem) {
  if (config.empty()) return problem;
  // Without an extension, the folder would have the name of the file itself.
  return config.stem().string() + (config.has_extension() ? "" : "_run");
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
    read_formula(config, *entry);
    config.warnings.push_back(entry->message("no value uses this constant"));
  }
  for (const auto& [name, value] : config.formula_constants) {
    if (name != "pi") config.resolved.push_back({"constants." + name, text::number(value)});
  }
}

void write_resolved(const Config& config, Case& run) {
  for (const auto& section : section_names()) {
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

class CaseLoader {
 public:
  explicit CaseLoader(const CaseRequest& request)
      : file_(request.config),
        config_(read_config(request)),
        registry_(read_plugin_path(config_, file_.parent_path()), request.plugin_paths) {}

  Case load() {
    Section problem(config_, Problem::kind);
    create(problem, run_.problem);
    add_defaults();
    create_scheme(run_.fluid);
    create_scheme(run_.maxwell);
    create_scheme(run_.integrator);
    run_.settings = read_settings(
        config_,
        [&](int dimension) {
          double cfl = 0;
          used_[3]->call([&] { cfl = run_.integrator->default_cfl(dimension); });
          return cfl;
        },
        default_directory(file_, used_[0]->name));
    problem.finish();  // only now, as any value may use one of its keys as a constant
    check_constants(config_);
    prepare();
    resolve_plugin_path();
    write_resolved(config_, run_);
    run_.warnings = registry_.warnings();
    run_.warnings.insert(run_.warnings.end(), config_.warnings.begin(), config_.warnings.end());
    return std::move(run_);
  }

 private:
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
      used_.push_back(&registry_.find(Kind::kind, name));
    } catch (const InputError& error) {
      section.fail("name", error.what());
    }
    plugin.reset(static_cast<Kind*>(used_.back()->create(section).release()));
    run_.plugins.push_back({Kind::kind, name, used_.back()->version});
  }

  template <class Kind>
  void create_scheme(std::unique_ptr<Kind>& plugin) {
    Section section(config_, Kind::kind);
    create(section, plugin);
    // The problem's defaults were meant for the scheme that it expected.
    const Entry* name = config_.find(std::string(Kind::kind) + ".name");
    section.finish(name != nullptr && name->layer != Layer::problem);
  }

  void add_defaults() {
    Defaults defaults;
    used_[0]->call([&] { defaults = run_.problem->defaults(); });
    const std::string origin = "the defaults of the problem " + used_[0]->name;
    for (const auto& [key, value] : defaults) {
      const Entry entry = make_entry(key, value, origin, Layer::problem);
      if (entry.section == Problem::kind || entry.section == "plugins") {
        entry.fail("this is read before the problem gives its defaults");
      }
      add_entry(config_, entry);
    }
  }

  void prepare() {
    const Settings& settings = run_.settings;
    Setup setup{.mesh = settings.mesh,
                .boundaries = settings.boundaries,
                .physics = settings.physics,
                .start_time = settings.time.start,
                .end_time = settings.time.end};
    used_[2]->call([&] { setup.cleans_gauss_law = run_.maxwell->cleans_gauss_law(); });
    const std::array<Plugin*, 4> plugins = {run_.problem.get(), run_.fluid.get(),
                                            run_.maxwell.get(), run_.integrator.get()};
    for (std::size_t index = 0; index < plugins.size(); ++index) {
      const std::string prefix = used_[index]->kind + " " + used_[index]->name + ": ";
      setup.warn = [&](const std::string& warning) {
        config_.warnings.push_back(prefix + warning);
      };
      try {
        used_[index]->call([&] { plugins[index]->prepare(setup); });
      } catch (const InputError& error) {
        throw InputError(config_.name + ": " + prefix + error.what());
      }
    }
  }

  void resolve_plugin_path() {
    std::vector<std::filesystem::path> folders;
    for (const LoadedPlugin* plugin : used_) {
      const auto folder = plugin->file.parent_path();
      if (folder != bundled_plugin_folder() &&
          std::find(folders.begin(), folders.end(), folder) == folders.end()) {
        folders.push_back(folder);
      }
    }
    if (!folders.empty()) config_.resolved.push_back({"plugins.path", plugin_path_value(folders)});
  }

  std::filesystem::path file_;
  Config config_;
  Registry registry_;
  std::vector<const LoadedPlugin*> used_;  // problem, fluid, maxwell, integrator
  Case run_;
};

}  // namespace

Case load_case(const CaseRequest& request) { return CaseLoader(request).load(); }

}  // namespace relplasma
