// The limits of this process's control groups and their parents, version 1 or 2.
// Each is infinite where there is none. /proc and /sys are looked for under `root`.
#pragma once

#include <filesystem>

namespace relplasma {

/// In bytes.
double cgroup_memory_limit(const std::filesystem::path& root);

/// How many cores' worth of time it may take.
double cgroup_cpu_quota(const std::filesystem::path& root);

}  // namespace relplasma
