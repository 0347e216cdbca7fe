#include "plugins/installation.hpp"

namespace relplasma {

std::filesystem::path program_file() {
  static const auto file = std::filesystem::read_symlink("/proc/self/exe");
  return file;
}

std::filesystem::path installation_prefix() { return program_file().parent_path().parent_path(); }

std::filesystem::path bundled_plugin_folder() {
  return installation_prefix() / RELPLASMA_PLUGIN_DIR;
}

std::filesystem::path shared_data_folder() { return installation_prefix() / "share/relplasma"; }

}  // namespace relplasma
