#include "run/restart.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <sstream>

#include "config/particle_parameters.hpp"
#include "output/layout.hpp"
#include "output/on_root.hpp"
#include "output/summary.hpp"

namespace relplasma {
namespace {

// The numerical method, the sources and the output may change; the mesh, the equations and the
// problem may not. Nor may the Maxwell scheme, as each has its own variables and its own kept
// divergence, or the place of a slice or a probe, whose files would then mix two places.
// Test particles may change until they have started.
bool may_change(const std::string& key, const Case& run, bool has_particles) {
  std::vector<std::string> sections{"time",       "output",     "slices",  "probes",
                                    "robustness", "plugins",    "scheme",  "fluid",
                                    "maxwell",    "integrator", "sources", "quantities"};
  for (const PluginUsed& plugin : run.plugins) {
    if (plugin.kind == Source::kind || plugin.kind == Quantity::kind || plugin.kind == Pusher::kind)
      sections.push_back(plugin.name);
  }
  if (!has_particles || chooses_tracks(key)) sections.emplace_back("particles");
  return key != "time.start" && key != "maxwell.name" && !places_a_sample(key) &&
         std::count(sections.begin(), sections.end(), key.substr(0, key.find('.'))) > 0;
}

std::string advice(const std::string& key, const ConfigValues& before, const Case& run) {
  if (places_a_sample(key)) return " (give the new place a new name)";
  if (key.starts_with("particles."))
    return " (the particles have started; only the choice of tracks and the pusher's keys may "
           "change)";
  if (key != "maxwell.name") return "";
  // Release 0.1 had one scheme and no presets.
  const auto saved = before.find("scheme.preset");
  const std::string preset = saved != before.end() ? saved->second : json_string("paper");
  if (preset == json_string(run.settings.scheme.preset)) return "";
  return fmt::format(" (the preset is now {}; scheme.preset = {} continues the run as it was)",
                     run.settings.scheme.preset, preset.substr(1, preset.size() - 2));
}

// A config leaves these keys out where they have their usual values.
ConfigValues with_usual_values(ConfigValues values) {
  values.try_emplace("geometry.name", json_string("cartesian"));
  for (const char* key : {"ion.gas", "electron.gas"}) values.try_emplace(key, json_string("ideal"));
  for (const char* key : {"physics.electron_heating", "body.inside"})
    values.try_emplace(key, json_string("none"));
  values.try_emplace("physics.background_field", json_string("false"));
  values.try_emplace("particles.count", json_string("0"));
  values.try_emplace("particles.path", json_string(""));
  for (const char* key : {"mesh.map_x", "mesh.map_y", "mesh.map_z"})
    values.try_emplace(key, json_string("uniform"));
  return values;
}

// Newest first, as the root rank sees them.
std::vector<std::int64_t> checkpoint_steps(const Path& folder) {
  std::string list;
  on_root([&] { list = fmt::format("{}", fmt::join(layout::checkpoints.steps(folder), " ")); });
  world::broadcast(list);
  std::istringstream words(list);
  std::vector<std::int64_t> steps;
  for (std::int64_t step = 0; words >> step;) steps.insert(steps.begin(), step);
  return steps;
}

}  // namespace

void check_changes(const ConfigValues& saved, const Case& run, const Provenance& provenance,
                   RunLog& log, bool has_particles) {
  std::vector<std::string> refused;
  std::vector<std::string> notes;
  const ConfigValues now = with_usual_values(config_values(run));
  const ConfigValues before = with_usual_values(saved);
  for (const auto& [key, value] : now) {
    const auto old = before.find(key);
    if (old == before.end()) {
      // A new release or another scheme brings keys of its own.
      notes.push_back(fmt::format("{} is new, and is {}", key, value));
    } else if (old->second != value) {
      (may_change(key, run, has_particles) || provenance.is_moved_file(key, old->second) ? notes
                                                                                         : refused)
          .push_back(fmt::format("{} was {} and is now {}{}", key, old->second, value,
                                 advice(key, before, run)));
    }
  }
  if (!refused.empty()) {
    throw InputError(fmt::format("a restart can't make this change: {}", fmt::join(refused, "; ")));
  }
  for (const std::string& note : notes) log.info(note);
}

std::optional<RunRecord> restore_newest(const Path& folder, const Case& run, Solver& solver,
                                        const Provenance& provenance, RunLog& log) {
  const std::vector<std::int64_t> steps = checkpoint_steps(folder);
  for (const std::int64_t step : steps) {
    const Path path = folder / layout::checkpoints.file(step);
    try {
      const CheckpointHeader header = read_checkpoint_header(path);
      if (header.clock.step != step) {
        throw SystemError(fmt::format("it holds step {}", header.clock.step));
      }
      check_changes(header.config, run, provenance, log, !header.particles.empty());
      provenance.check(header.config, log);
      if (run.settings.time.end < header.clock.time) {
        throw InputError(fmt::format("time.end is {}, but the run has already reached t = {}",
                                     run.settings.time.end, header.clock.time));
      }
      read_checkpoint_state(path, header, solver);
      log.info(fmt::format("restarting from {} at t = {:.6g}", path.string(), header.clock.time));
      if (header.particles.empty() && solver.particles().count > 0)
        log.info("the checkpoint has no test particles, so they start now");
      return header.record;
    } catch (const SystemError& error) {
      log.warn(
          fmt::format("passing over the damaged checkpoint {}: {}", path.string(), error.what()));
    }
  }
  if (steps.empty()) return std::nullopt;
  throw SystemError(fmt::format(
      "no checkpoint in {} is whole; nothing was changed, and --overwrite starts the run again",
      (folder / layout::checkpoints.folder).string()));
}

}  // namespace relplasma
