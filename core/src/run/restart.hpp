// Continuing a run from what its folder holds.
#pragma once

#include <optional>

#include "output/checkpoint.hpp"
#include "run/log.hpp"
#include "run/provenance.hpp"

namespace relplasma {

/// Logs the keys that differ. Throws InputError, naming them, for those that a run can't change.
void check_changes(const ConfigValues& saved, const Case& run, const Provenance& provenance,
                   RunLog& log, bool has_particles = false);

/// Gives the solver the state of the newest whole checkpoint, and changes no file. Returns nothing
/// if there is no checkpoint, and throws if there are only damaged ones. Every rank must call it.
std::optional<RunRecord> restore_newest(const Path& folder, const Case& run, Solver& solver,
                                        const Provenance& provenance, RunLog& log);

}  // namespace relplasma
