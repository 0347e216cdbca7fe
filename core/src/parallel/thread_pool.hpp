// The threads that help the main one.
#pragma once

namespace relplasma {

/// Calls `job(context, 0)` on this thread, and `job(context, n)` on each helper below `threads`
/// that turns up before that call ends. So the job must share out its work as it goes.
///
/// OpenMP would wait for every thread, even for one whose core another program has taken. The
/// helpers are still pinned as OpenMP's variables say. Only the main thread may call this, and
/// `job` must not throw.
void run_with_helpers(int threads, const void* context, void (*job)(const void*, int thread));

}  // namespace relplasma
