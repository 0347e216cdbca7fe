// Where the program's own files are. The build tree has the layout of an installed one.
#pragma once

#include <filesystem>

namespace relplasma {

/// The running program, with links followed.
std::filesystem::path program_file();

/// The folder above the program's: it holds bin/, lib/relplasma/ and share/relplasma/.
std::filesystem::path installation_prefix();

std::filesystem::path bundled_plugin_folder();

/// share/relplasma: examples/, presets/, templates/ and python/.
std::filesystem::path shared_data_folder();

}  // namespace relplasma
