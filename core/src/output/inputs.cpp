#include "output/inputs.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <fstream>

#include "config/text.hpp"
#include "plugins/registry.hpp"

namespace relplasma {

std::string file_digest(const Path& path) {
  std::error_code absent;
  if (!std::filesystem::is_regular_file(path, absent)) return {};
  std::ifstream file(path, std::ios::binary);
  std::vector<char> buffer(1 << 16);
  std::int64_t size = 0;
  uLong sum = 0;
  while (file.read(buffer.data(), std::ssize(buffer)).gcount() > 0) {
    sum = crc32_z(sum, reinterpret_cast<const Bytef*>(buffer.data()), file.gcount());
    size += file.gcount();
  }
  return file.eof() ? fmt::format("{:08x}-{}", sum, size) : "";
}

std::vector<ResolvedEntry> file_parameters(const Case& run) {
  std::vector<ResolvedEntry> found;
  for (const ResolvedEntry& entry : run.resolved) {
    const bool of_a_plugin = std::ranges::any_of(run.plugins, [&](const PluginUsed& plugin) {
      const std::string& section = has_own_section(plugin.kind) ? plugin.name : plugin.kind;
      return entry.key.starts_with(section + ".") && entry.key != plugin.kind + ".name";
    });
    if ((of_a_plugin || entry.key == "particles.path") && !text::parse_number(entry.value))
      found.push_back(entry);
  }
  return found;
}

std::map<std::string, std::string> input_digests(const Case& run) {
  // Unlike the program's path, this link outlasts a rebuild.
  std::map<std::string, std::string> digests{
      {"program", text::trim(RELPLASMA_VERSION " " + file_digest("/proc/self/exe"))}};
  for (const PluginUsed& plugin : run.plugins) {
    digests["plugin." + plugin.kind + "." + plugin.name] = file_digest(plugin.file);
  }
  for (const auto& [key, value] : file_parameters(run)) digests[key] = file_digest(value);
  std::erase_if(digests, [](const auto& item) { return item.second.empty(); });
  return digests;
}

std::string inputs_ini(const std::map<std::string, std::string>& digests) {
  std::string text = "[inputs]\n";
  for (const auto& [name, digest] : digests) text += fmt::format("{} = {}\n", name, digest);
  return text;
}

}  // namespace relplasma
