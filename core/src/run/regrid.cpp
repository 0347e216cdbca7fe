#include "run/regrid.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <span>

#include "config/text.hpp"
#include "output/inputs.hpp"
#include "output/layout.hpp"
#include "output/summary.hpp"
#include "run/folder.hpp"
#include "run/output_times.hpp"
#include "run/recorder.hpp"
#include "run/restart.hpp"

namespace relplasma {
namespace {

std::string cells_text(const Mesh& mesh) {
  return fmt::format("{}", fmt::join(std::span(mesh.cells).first(mesh.dimension), " x "));
}

// Problems and sides take their own measures from the box, so another box would be another problem.
void require_same_box(const Mesh& old, const Mesh& fresh) {
  if (old.dimension != fresh.dimension) {
    throw InputError(fmt::format("regrid can't change the dimension: mesh.cells was {} and is {}",
                                 cells_text(old), cells_text(fresh)));
  }
  for (int axis = 0; axis < old.dimension; ++axis) {
    if (old.lower[axis] == fresh.lower[axis] && old.upper[axis] == fresh.upper[axis]) continue;
    throw InputError(fmt::format(
        "regrid can't change the box: along {} mesh.lower and mesh.upper were {} and {}, and are "
        "now {} and {}. A map such as 'finer 4 at 0' gathers the cells in a part of it",
        "xyz"[axis], old.lower[axis], old.upper[axis], fresh.lower[axis], fresh.upper[axis]));
  }
}

// All that a restart may change may change here too. The new folder has no samples yet.
void check_regrid(const Case& old, const Case& fresh, const Provenance& provenance, RunLog& log,
                  bool has_particles) {
  const auto is_free = [](const std::string& key) {
    return key.starts_with("mesh.") || places_a_sample(key) || key == regridded_key ||
           key == "output.directory";
  };
  ConfigValues saved = config_values(old);
  std::erase_if(saved, [&](const auto& entry) { return is_free(entry.first); });
  for (const auto& [key, value] : config_values(fresh)) {
    if (is_free(key)) saved[key] = value;
  }
  try {
    check_changes(saved, fresh, provenance, log, has_particles);
  } catch (const InputError& error) {
    throw InputError(text::replace_all(error.what(), "a restart can't", "regrid can't"));
  }
}

void require_free(const RunFolder& folder, const Path& path) {
  try {
    folder.require_no_results();
  } catch (const InputError&) {
    throw InputError(fmt::format(
        "the folder {} already has results: replace them with --overwrite, or choose another "
        "folder with -o",
        path.string()));
  }
}

// Both runs may still need a start file that lies among the results to be replaced.
void spare_inputs(const Case& run, const RunFolder& folder) {
  const std::vector<Path> results = folder.results();
  for (const ResolvedEntry& input : file_parameters(run)) {
    std::error_code absent;
    const auto is_it = [&](const Path& file) {
      return std::filesystem::equivalent(file, input.value, absent);
    };
    if (std::ranges::none_of(results, is_it)) continue;
    throw InputError(fmt::format("--overwrite would remove {}, which is {}; choose another folder",
                                 text::quote(input.value), input.key));
  }
}

void report_changes(const Diagnostics& before, const Diagnostics& after, RunLog& log) {
  struct Total {
    const char* name;
    double Diagnostics::*value;
    double noticeable;
  };
  std::vector<std::string> large;
  // In a strong field the total would hide any change in the fluids.
  for (const auto& [name, value, noticeable] :
       {Total{"mass_ion", &Diagnostics::mass_ion, 0.01},
        Total{"mass_electron", &Diagnostics::mass_electron, 0.01},
        Total{"energy_total", &Diagnostics::energy_total, 0.01},
        Total{"energy_fluid", &Diagnostics::energy_fluid, 0.05},
        Total{"energy_field", &Diagnostics::energy_field, 0.05}}) {
    const double change = after.*value - before.*value;
    // A field that holds next to nothing is no measure for its own change.
    const double least = value == &Diagnostics::energy_field ? 1e-12 * before.energy_fluid : 0;
    const double share = change / std::max(std::abs(before.*value), std::abs(least));
    log.info(
        fmt::format("{:<13} {:.9g} -> {:.9g} ({:+.2e})", name, before.*value, after.*value, share));
    if (std::abs(share) > noticeable)
      large.push_back(fmt::format("{} by {:+.3g}%", name, 100 * share));
  }
  log.info(fmt::format("{:<13} {:.3g} -> {:.3g}", "div_b_l2", before.div_b.l2, after.div_b.l2));
  log.info(fmt::format("{:<13} {:.3g} -> {:.3g}", "gauss_l2", before.gauss.l2, after.gauss.l2));
  if (large.empty()) return;
  log.warn(fmt::format(
      "regridding has changed {}. One of the meshes is too coarse for this state, or for the "
      "surface of a body",
      fmt::join(large, ", ")));
}

}  // namespace

void regrid_case(const Case& old, const Case& fresh, const RegridOptions& options) {
  const Path source = old.settings.output.directory, path = fresh.settings.output.directory;
  std::error_code absent;
  if (std::filesystem::equivalent(source, path, absent))
    throw InputError("regrid never changes the old run: give -o another folder");
  RunLog log(options.quiet);
  RunFolder folder(path, {});
  if (!options.overwrite) require_free(folder, path);
  for (const Case* run : {&old, &fresh}) spare_inputs(*run, folder);
  log.info(fmt::format("relplasma {}: regridding {} from {} to {} cells", RELPLASMA_VERSION,
                       source.string(), cells_text(old.settings.mesh),
                       cells_text(fresh.settings.mesh)));
  Provenance origin(source, old);
  origin.read(RunFolder(source, {}).resolved_config());
  require_same_box(old.settings.mesh, fresh.settings.mesh);
  check_schedule(fresh.settings);
  for (const std::string& warning : fresh.warnings) log.warn(warning);
  for (const std::string& warning : check_case(fresh)) log.warn(warning);

  Solver before(old, options.threads);
  const std::optional<RunRecord> record = restore_newest(source, old, before, origin, log);
  if (!record) throw InputError(fmt::format("the run in {} has no checkpoint", source.string()));
  check_regrid(old, fresh, origin, log, before.particles().count > 0);
  const double time = before.clock().time;
  if (fresh.settings.time.end < time) {
    throw InputError(fmt::format("time.end is {}, but the run has already reached t = {}",
                                 fresh.settings.time.end, time));
  }
  Solver solver(fresh, options.threads);
  for (const std::string& warning : solver.regrid(before)) log.warn(warning);
  report_changes(before.diagnose(), solver.diagnose(), log);

  folder.lock(log, false);
  if (options.overwrite) folder.remove_results();
  require_free(folder, path);
  folder.prepare(fresh.settings.output);
  // The config comes last: without the checkpoint, a restart would begin the run anew.
  remove_file(folder.resolved_config());
  log.open_file(path / layout::log);
  Provenance(path, fresh).write(-1);
  // The steps so far count as if they had had the new cells, so that the speed stays true.
  const double seconds = record->step_seconds *
                         static_cast<double>(fresh.settings.mesh.cell_count()) /
                         static_cast<double>(old.settings.mesh.cell_count());
  Recorder recorder(path, fresh, solver, std::nullopt, log);
  recorder.add_row(Recorder::Row::regular);
  recorder.sample();
  recorder.write_snapshot();
  recorder.write_checkpoint(seconds);
  recorder.flush();
  write_summary(path, fresh,
                {RunStatus::stopped, "regridded", solver.clock(), seconds, options.threads});
  folder.write_config(fresh.resolved_ini);
  log.info(fmt::format("continue with: relplasma run {} -o {} --restart{}",
                       folder.resolved_config().string(), path.string(),
                       time < fresh.settings.time.end ? "" : " time.end=..."));
}

}  // namespace relplasma
