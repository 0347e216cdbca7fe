#include "continuation.hpp"

#include <algorithm>
#include <sstream>

#include "output/checkpoint.hpp"
#include "output/layout.hpp"
#include "output/on_root.hpp"
#include "output/summary.hpp"
#include "wiring/presets.hpp"

namespace relplasma {
namespace {

constexpr const char* preset_key = "scheme.preset";

// For a run that was killed before its first checkpoint.
bool saved_config_is_released(const Path& folder) {
  for (const char* name : {layout::config_aside, layout::config}) {
    try {
      const Document keys = parse_config(read_config_file(folder / name), name);
      const auto preset = std::ranges::find(keys, preset_key, &Entry::key);
      if (preset != keys.end()) return preset->value == released_preset();
      return std::ranges::find(keys, "physics.current", &Entry::key) != keys.end();
    } catch (const InputError&) {
      continue;  // the restart itself reports what it needs and can't read
    }
  }
  return false;
}

}  // namespace

bool has_released_scheme(const Path& folder) {
  std::string list;
  on_root([&] {
    std::error_code absent;
    if (!std::filesystem::is_directory(folder, absent)) return;
    for (const auto step : layout::checkpoints.steps(folder)) {
      list.insert(0, std::to_string(step) + " ");
    }
  });
  world::broadcast(list);
  std::istringstream steps(list);
  for (std::int64_t step = 0; steps >> step;) {
    try {
      const auto config = read_checkpoint_header(folder / layout::checkpoints.file(step)).config;
      const auto preset = config.find(preset_key);
      return preset == config.end() || preset->second == json_string(released_preset());
    } catch (const SystemError&) {
      continue;  // the restart itself warns of a damaged checkpoint
    }
  }
  return world::any(world::is_root() && saved_config_is_released(folder));
}

}  // namespace relplasma
