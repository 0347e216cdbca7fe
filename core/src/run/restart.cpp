#include "run/restart.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <sstream>

#include "output/layout.hpp"
#include "output/on_root.hpp"

namespace relplasma {
namespace {

// The numerical method and the output may change; the mesh, the equations and the problem may not.
// Nor may the Maxwell scheme, as each has its own variables and its own kept divergence.
bool may_change(const std::string& key) {
  constexpr std::array sections{"time.",  "output.",  "robustness.", "plugins.",
                                "fluid.", "maxwell.", "integrator."};
  return key != "time.start" && key != "maxwell.name" &&
         std::any_of(sections.begin(), sections.end(),
                     [&](const char* section) { return key.starts_with(section); });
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

void check_changes(const ConfigValues& before, const ConfigValues& now, RunLog& log) {
  std::vector<std::string> refused;
  std::vector<std::string> notes;
  for (const auto& [key, value] : now) {
    const auto old = before.find(key);
    if (old == before.end()) {
      // A new release or another scheme brings keys of its own.
      notes.push_back(fmt::format("{} is new, and is {}", key, value));
    } else if (old->second != value) {
      (may_change(key) ? notes : refused)
          .push_back(fmt::format("{} was {} and is now {}", key, old->second, value));
    }
  }
  if (!refused.empty()) {
    throw InputError(fmt::format("a restart can't make this change: {}", fmt::join(refused, "; ")));
  }
  for (const std::string& note : notes) log.info(note);
}

std::optional<RunRecord> restore_newest(const Path& folder, const Case& run, Solver& solver,
                                        RunLog& log) {
  const std::vector<std::int64_t> steps = checkpoint_steps(folder);
  for (const std::int64_t step : steps) {
    const Path path = folder / layout::checkpoints.file(step);
    try {
      const CheckpointHeader header = read_checkpoint_header(path);
      if (header.clock.step != step) {
        throw SystemError(fmt::format("it holds step {}", header.clock.step));
      }
      check_changes(header.config, config_values(run), log);
      if (run.settings.time.end < header.clock.time) {
        throw InputError(fmt::format("time.end is {}, but the run has already reached t = {}",
                                     run.settings.time.end, header.clock.time));
      }
      read_checkpoint_state(path, header, solver);
      log.info(fmt::format("restarting from {} at t = {:.6g}", path.string(), header.clock.time));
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
