// The cores that this process may use.
//
// With OMP_PROC_BIND, OMP_PLACES or the like, OpenMP's library pins the first thread to one place
// before main() starts. That thread's affinity then no longer tells what the process was given.
#pragma once

#include <sched.h>

#include <vector>

namespace relplasma {

/// Those on which the calling thread may run.
cpu_set_t thread_cores();

/// Those on which a team of threads may run.
cpu_set_t team_cores();

/// Those that OpenMP would give each of so many threads.
std::vector<cpu_set_t> cores_by_thread(int threads);

/// Undoes OpenMP's pinning of the calling thread, which a program that it starts would inherit.
void unpin_thread();

}  // namespace relplasma
