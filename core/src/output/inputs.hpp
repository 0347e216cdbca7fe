// What a run reads besides its config: the program, its plugins, and the files that their
// parameters name. For one rank alone.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "output/files.hpp"
#include "wiring/case.hpp"

namespace relplasma {

/// The size and checksum of a file; empty unless it is a regular one that can be read.
std::string file_digest(const Path& path);

/// The plugins' parameters whose value could be a file's name.
std::vector<ResolvedEntry> file_parameters(const Case& run);

/// Digests, under "program", "plugin.KIND.NAME", and the key of each parameter that names a file.
std::map<std::string, std::string> input_digests(const Case& run);

/// The section [inputs] of an INI file.
std::string inputs_ini(const std::map<std::string, std::string>& digests);

}  // namespace relplasma
