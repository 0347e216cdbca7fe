#include "run/run.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <span>

#include "output/history.hpp"
#include "output/layout.hpp"
#include "output/on_root.hpp"
#include "parallel/simd_target.hpp"
#include "run/folder.hpp"
#include "run/output_times.hpp"
#include "run/regrid.hpp"
#include "run/restart.hpp"
#include "run/signals.hpp"
#include "run/time_loop.hpp"

namespace relplasma {
namespace {

class Run {
 public:
  Run(const Case& run, const RunOptions& options)
      : case_(run),
        options_(options),
        path_(run.settings.output.directory),
        log_(options.quiet),
        folder_(path_, options.request.config) {}

  RunStatus execute() {
    check_input();
    Provenance provenance(path_, case_);
    Solver solver(case_, options_.threads);
    const std::optional<RunRecord> restored = start(solver, provenance);
    Summary summary{.status = RunStatus::failed,
                    .step_seconds = restored ? restored->step_seconds : 0,
                    .threads = options_.threads};
    on_root([&] {
      folder_.prepare(case_.settings.output);
      folder_.write_config(case_.resolved_ini);
      log_.open_file(path_ / layout::log);
    });
    try {
      provenance.write(restored ? solver.clock().step : -1);
      Recorder recorder(path_, case_, solver, restored, log_);
      step(solver, recorder, summary);
    } catch (const std::exception& error) {
      summary.clock = solver.clock();
      summary.reason = error.what();
      report_failure(summary);
      throw;
    }
    on_root([&] { write_summary(path_, case_, summary); });
    report(summary);
    return summary.status;
  }

 private:
  void warn(const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings) log_.warn(warning);
  }

  void check_input() {
    check_schedule(case_.settings);
    world::together([&] { history_columns_of(case_); });
    const std::vector<std::string> warnings = check_case(case_);
    if (options_.start == RunOptions::Start::fresh) on_root([&] { folder_.require_no_results(); });
    introduce();
    warn(case_.warnings);
    warn(warnings);
  }

  void introduce() {
    const Settings& settings = case_.settings;
    std::vector<std::string> plugins;
    for (const PluginUsed& used : case_.plugins) plugins.push_back(used.kind + " " + used.name);
    log_.info(fmt::format("relplasma {}: {}", RELPLASMA_VERSION, fmt::join(plugins, ", ")));
    const Settings::Scheme& scheme = settings.scheme;
    log_.info(fmt::format(
        "scheme: preset {}, charge_flux {}, conserve_totals {}, step_repair {}, flux_once {}",
        scheme.preset, scheme.charge_flux, scheme.conserve_totals, scheme.step_repair,
        scheme.flux_once));
    log_.info(
        fmt::format("{} cells, t = {:.6g} to {:.6g}; ranks: {}, threads: {}, SIMD: {}",
                    fmt::join(std::span(settings.mesh.cells).first(settings.mesh.dimension), " x "),
                    settings.time.start, settings.time.end, world::size(), options_.threads,
                    current_simd_target()));
    if (!world::why_separate().empty()) {
      log_.info("this task is a run of its own: " + world::why_separate());
    }
  }

  // Gives the solver its state and takes the folder.
  std::optional<RunRecord> start(Solver& solver, Provenance& provenance) {
    std::error_code absent;
    const bool continuing = options_.start == RunOptions::Start::restart &&
                            world::any(world::is_root() && std::filesystem::exists(path_, absent));
    if (continuing) {
      Path config;
      on_root([&] {
        folder_.lock(log_, true);
        config = folder_.resolved_config();
      });
      provenance.read(config);
      if (auto restored = restore_newest(path_, case_, solver, provenance, log_)) return restored;
      check_start_over(provenance);
    }
    refuse_regridded_start();
    warn(solver.initialize());
    if (options_.start == RunOptions::Start::restart) {
      log_.warn(fmt::format("{} has no checkpoint: starting from the beginning", path_.string()));
    }
    if (continuing) return std::nullopt;
    on_root([&] {
      folder_.lock(log_, false);
      if (options_.start == RunOptions::Start::overwrite) folder_.remove_results();
      // Another run may have come and gone since the first look.
      folder_.require_no_results();
    });
    return std::nullopt;
  }

  void refuse_regridded_start() const {
    for (const auto& [key, value] : case_.resolved) {
      if (key != regridded_key || value != "true") continue;
      throw InputError(fmt::format(
          "{} is true: the problem's initial state lies on another mesh, so this config can only "
          "continue the folder that relplasma regrid made, with --restart",
          key));
    }
  }

  // Without a checkpoint, --restart may replace only the beginnings of this very run.
  void check_start_over(const Provenance& provenance) {
    CaseRequest earlier{.plugin_paths = options_.request.plugin_paths,
                        .earlier = options_.request.earlier};
    std::string config;
    on_root([&] {
      if (!folder_.has_data()) return;
      config = folder_.resolved_config();
      if (ended_in_order(path_) || !std::filesystem::exists(config)) {
        throw InputError(
            fmt::format("the folder {} has results but no checkpoint to continue from; --overwrite "
                        "replaces them",
                        path_.string()));
      }
    });
    world::broadcast(config);
    if (config.empty()) return;
    earlier.config = config;
    world::together(
        [&] { check_changes(config_values(load_case(earlier)), case_, provenance, log_); });
  }

  void step(Solver& solver, Recorder& recorder, Summary& summary) {
    TimeLoop loop(case_.settings, solver, recorder, log_, wall_, summary.step_seconds);
    try {
      TimeLoop::Ending ending = loop.run();
      summary.status = ending.status;
      summary.reason = std::move(ending.reason);
    } catch (const std::exception&) {
      summary.step_seconds = loop.step_seconds();
      recorder.try_flush_rows();
      throw;
    }
    summary.step_seconds = loop.step_seconds();
    summary.clock = solver.clock();
  }

  // Does not communicate, since the error may have struck this rank alone.
  void report_failure(const Summary& summary) {
    log_.error(summary.reason);
    try {
      if (world::is_root()) write_summary(path_, case_, summary);
    } catch (const SystemError& error) {
      log_.error(error.what());
    }
  }

  void report(const Summary& summary) {
    const Clock& clock = summary.clock;
    const std::string where = fmt::format("t = {:.6g}, step {}", clock.time, clock.step);
    if (summary.status == RunStatus::stopped) {
      log_.warn(fmt::format("stopped by {} at {}, with a checkpoint; continue with --restart",
                            summary.reason, where));
    } else {
      log_.info(fmt::format("finished at {} ({})", where, summary.reason));
    }
    if (clock.repaired_cells > 0 || clock.retried_steps > 0) {
      log_.info(fmt::format("in all, cells repaired: {}; steps retried: {}", clock.repaired_cells,
                            clock.retried_steps));
    }
    log_.info(fmt::format("{:.3g} million cell updates per second, over {} of stepping",
                          1e-6 * summary.cell_updates_per_second(case_.settings.mesh),
                          duration_text(summary.step_seconds)));
    log_.info(fmt::format("results are in {}", path_.string()));
  }

  const Stopwatch wall_;
  const Case& case_;
  const RunOptions& options_;
  Path path_;
  RunLog log_;
  RunFolder folder_;
};

}  // namespace

RunStatus run_case(const Case& run, const RunOptions& options) {
  catch_stop_signals();
  return Run(run, options).execute();
}

}  // namespace relplasma
