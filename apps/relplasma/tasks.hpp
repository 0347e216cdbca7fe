// Whether the tasks that MPI has joined are one run, or a farm of runs.
#pragma once

#include "wiring/case.hpp"

namespace relplasma {

/// Whether each of several tasks has a folder of its own. Throws InputError if they are not one run
/// either. Every rank must call it.
bool is_farm(const Case& run);

}  // namespace relplasma
