// How much memory a rank may take.
#pragma once

#include <filesystem>

namespace relplasma {

/// In bytes: the rank's share of the machine and of its control group, within its own limit.
/// Every rank must call it.
double memory_limit();

/// The tightest limit of this process's control groups and their parents, version 1 or 2, in bytes;
/// infinite without one. /proc and /sys are looked for under `root`.
double cgroup_memory_limit(const std::filesystem::path& root);

}  // namespace relplasma
