#include "output/summary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cwchar>
#include <locale>

#include "output/layout.hpp"
#include "parallel/communicator.hpp"
#include "parallel/simd_target.hpp"

namespace relplasma {
namespace {

std::string status_line(RunStatus status) {
  constexpr std::array names{"finished", "stopped", "failed"};
  return fmt::format(R"("status": "{}")", names[static_cast<int>(status)]);
}

// The bytes of the first character, or 0 if they are not UTF-8.
int character_length(std::string_view text) {
  std::mbstate_t state{};
  const auto* first = reinterpret_cast<const char8_t*>(text.data());
  return std::use_facet<std::codecvt<char32_t, char8_t, std::mbstate_t>>(std::locale::classic())
      .length(state, first, first + text.size(), 1);
}

}  // namespace

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  while (!text.empty()) {
    const int length = character_length(text);
    const auto byte = static_cast<unsigned char>(text.front());
    if (length == 0 || byte < 0x20) {
      quoted += fmt::format("\\u{:04x}", byte);
    } else {
      if (byte == '"' || byte == '\\') quoted += '\\';
      quoted += text.substr(0, length);
    }
    text.remove_prefix(std::max(length, 1));
  }
  return quoted + '"';
}

double Summary::cell_updates_per_second(const Mesh& mesh) const {
  if (step_seconds <= 0) return 0;
  return static_cast<double>(mesh.cell_count()) * static_cast<double>(clock.step) / step_seconds;
}

void write_summary(const Path& folder, const Case& run, const Summary& summary) {
  std::vector<std::string> plugins;
  // A run may have several of these kinds.
  std::map<std::string, std::vector<std::string>> several{
      {Source::kind, {}}, {BoundaryCondition::kind, {}}, {Quantity::kind, {}}};
  for (const PluginUsed& plugin : run.plugins) {
    const std::string entry = fmt::format(R"({{"name": {}, "version": {}}})",
                                          json_string(plugin.name), json_string(plugin.version));
    if (several.contains(plugin.kind)) {
      several[plugin.kind].push_back(entry);
    } else {
      plugins.push_back(json_string(plugin.kind) + ": " + entry);
    }
  }
  std::vector<std::string> lines{status_line(summary.status)};
  const auto add = [&](const char* key, const auto& value) {
    lines.push_back(fmt::format(R"("{}": {})", key, value));
  };
  add("reason", json_string(summary.reason));
  add("steps", summary.clock.step);
  add("time", summary.clock.time);
  add("cells", run.settings.mesh.cell_count());
  add("step_seconds", summary.step_seconds);
  add("cell_updates_per_second", summary.cell_updates_per_second(run.settings.mesh));
  add("threads", summary.threads);
  add("ranks", world::size());
  add("simd", json_string(current_simd_target()));
  add("repaired_cells", summary.clock.repaired_cells);
  add("retried_steps", summary.clock.retried_steps);
  add("version", json_string(RELPLASMA_VERSION));
  add("plugins", fmt::format("{{\n    {}\n  }}", fmt::join(plugins, ",\n    ")));
  for (const auto& [key, kind] : {std::pair{"sources", Source::kind},
                                  {"boundaries", BoundaryCondition::kind},
                                  {"quantities", Quantity::kind}}) {
    add(key, fmt::format("[{}]", fmt::join(several[kind], ", ")));
  }
  const Settings::Scheme& scheme = run.settings.scheme;
  add("scheme",
      fmt::format(
          R"({{"preset": {}, "charge_flux": {}, "conserve_totals": {}, "step_repair": {}}})",
          json_string(scheme.preset), scheme.charge_flux, scheme.conserve_totals,
          scheme.step_repair));
  replace_file(folder / layout::summary, fmt::format("{{\n  {}\n}}\n", fmt::join(lines, ",\n  ")));
}

bool ended_in_order(const Path& folder) {
  const Path path = folder / layout::summary;
  return std::filesystem::exists(path) &&
         read_text(path).find(status_line(RunStatus::failed)) == std::string::npos;
}

}  // namespace relplasma
