#include "wiring/presets.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "config/core_parameters.hpp"
#include "config/text.hpp"
#include "plugins/installation.hpp"

namespace relplasma {
namespace {

namespace fs = std::filesystem;

constexpr const char* preset_key = "scheme.preset";

// In release 0.1 these chose the method, and the rest of it was that release's default.
bool is_released_scheme_key(const Entry& entry) {
  return entry.section == "fluid" || entry.section == "maxwell" || entry.section == "integrator" ||
         entry.key() == "physics.current";
}

bool is_scheme_key(const Entry& entry) {
  return is_released_scheme_key(entry) || entry.section == "scheme";
}

std::vector<Preset> files_in(const std::vector<fs::path>& plugin_folders) {
  std::vector<Preset> found;
  const auto scan = [&](const fs::path& folder, bool on_plugin_path) {
    const std::size_t before = found.size();
    std::error_code error;
    for (fs::directory_iterator item(folder, error), end; item != end; item.increment(error)) {
      if (item->path().extension() != ".ini") continue;
      found.push_back({text::lower(item->path().stem().string()), item->path(), on_plugin_path});
    }
    std::sort(found.begin() + static_cast<std::ptrdiff_t>(before), found.end(),
              [](const Preset& a, const Preset& b) { return a.file < b.file; });
  };
  scan(shared_data_folder() / "presets", false);
  for (const auto& folder : plugin_folders) scan(folder, true);
  return found;
}

Preset find_preset(const Entry& entry, const PresetSearch& search) {
  const std::string value = text::trim(read_text(entry));
  if (value.empty()) entry.fail("a value is missing");
  if (value.find('/') != std::string::npos || value.ends_with(".ini")) {
    std::error_code error;
    const fs::path path = (entry.layer == Layer::file ? search.base : "") / expand_home(value);
    const fs::path file = fs::canonical(path, error);
    if (error) entry.fail("can't read " + text::quote(path.string()) + ": " + error.message());
    return {file.string(), file};
  }
  const std::string name = text::lower(text::trim(entry.value));
  std::vector<Preset> found = list_presets(search.plugin_folders);
  std::vector<std::string> names(found.size());
  std::ranges::transform(found, names.begin(), &Preset::name);
  // If no sound file has the name, reading an unsound one gives the cause.
  if (std::ranges::count(names, name) == 0) found = files_in(search.plugin_folders);
  std::erase_if(found, [&](const Preset& preset) { return preset.name != name; });
  if (found.empty()) {
    entry.fail("unknown preset " + text::quote(name) + text::suggest(name, names) +
               "\n  a preset is a file NAME.ini in " +
               text::escape((shared_data_folder() / "presets").string()) +
               " or on the plugin path");
  }
  if (found.size() > 1) {
    entry.fail("two presets have the name " + text::quote(name) + ": " +
               text::escape(found[0].file.string() + " and " + found[1].file.string()));
  }
  return found[0];
}

// A saved config spells out every key, so a preset on the command line alone would change nothing.
void warn_of_overrides(Config& config, const Entry& choice, const Document& keys) {
  std::vector<std::string> kept;
  for (const Entry& key : keys) {
    const Entry* own = config.find(key.key());
    if (own != nullptr && own->layer < choice.layer &&
        text::lower(text::trim(own->value)) != text::lower(key.value)) {
      kept.push_back(own->key() + " = " + text::escape(own->value));
    }
  }
  if (kept.empty()) return;
  config.warnings.push_back(choice.message("the config overrides this preset with " +
                                           text::join(kept, ", ") +
                                           "; drop those keys to have all of it"));
}

void warn_of_released_preset(Config& config, const Entry& cause) {
  config.warnings.push_back(cause.message(fmt::format(
      "this key selects the preset '{0}' for the whole method, in place of '{1}'; set "
      "scheme.preset = {1} to change only this part, or scheme.preset = {0} if that is meant",
      released_preset(), default_preset())));
}

}  // namespace

std::string default_preset() { return RELPLASMA_DEFAULT_PRESET; }
std::string released_preset() { return RELPLASMA_RELEASED_PRESET; }

std::string Preset::description() const {
  const std::string line = text::split(read_config_file(file), '\n')[0];
  return line.find_first_of(";#") == 0 ? text::escape(text::trim(line.substr(1))) : "";
}

Document Preset::read() const {
  Document keys = parse_config(read_config_file(file), text::escape(file.string()));
  std::erase_if(keys, [](const Entry& entry) { return entry.name.empty(); });
  std::error_code absent;
  const bool bundled = fs::equivalent(file.parent_path(), shared_data_folder() / "presets", absent);
  for (Entry& entry : keys) {
    if (entry.key() == preset_key) entry.fail("a preset can't name another; copy that one's keys");
    if (!is_scheme_key(entry) && entry.section != "robustness" && entry.section != "output" &&
        entry.section != "time") {
      entry.fail(
          "a preset holds only physics.current and keys of [scheme], [fluid], [maxwell], "
          "[integrator], [time], [robustness] and [output]");
    }
    entry.layer = Layer::problem;
    entry.bundled = bundled;
  }
  return keys;
}

std::vector<Preset> list_presets(const std::vector<fs::path>& plugin_folders) {
  std::vector<Preset> found = files_in(plugin_folders);
  // A plugin's folder may hold configs too.
  std::erase_if(found, [](const Preset& preset) {
    try {
      return preset.read().empty();
    } catch (const InputError&) {
      return true;
    }
  });
  return found;
}

Preset add_defaults(Config& config, Document defaults, const PresetSearch& search) {
  // What the problem's own keys were written for.
  const bool released = search.released || std::ranges::any_of(defaults, is_released_scheme_key);
  Entry expected = make_entry(preset_key, released ? released_preset() : default_preset(),
                              "the default", Layer::problem);
  const auto own = std::ranges::find(defaults, preset_key, &Entry::key);
  const auto part = std::ranges::find_if(
      config.entries, [](const auto& item) { return is_released_scheme_key(item.second); });
  const Entry* named = config.find(preset_key);
  if (own != defaults.end()) {
    expected = *own;
  } else if (part != config.entries.end()) {
    if (!released && named == nullptr) warn_of_released_preset(config, part->second);
    expected.value = released_preset();
  }

  const Entry choice = named != nullptr ? *named : expected;
  Preset preset = find_preset(choice, search);
  const Document keys = preset.read();
  if (named != nullptr) warn_of_overrides(config, choice, keys);

  // Within a layer, the entry that is added last wins.
  if (named != nullptr && preset.name != text::lower(expected.value)) {
    std::erase_if(defaults, is_scheme_key);
    defaults.insert(defaults.end(), keys.begin(), keys.end());
  } else {
    defaults.insert(defaults.begin(), keys.begin(), keys.end());
  }
  // What a preset leaves open comes from the default one.
  const Preset fallback{default_preset(),
                        shared_data_folder() / "presets" / (default_preset() + ".ini")};
  for (const Entry& entry : fallback.read()) config.add(entry);
  for (const Entry& entry : defaults) config.add(entry);
  return preset;
}

void spare_older_runs(Config& config, const std::map<std::string, std::string>& earlier) {
  Entry* once = config.find("scheme.flux_once");
  if (once == nullptr || !once->bundled) return;
  const auto before = earlier.find(once->key());
  bool without = !earlier.empty() && (before == earlier.end() || before->second != "true");
  for (const char* key : {"scheme.charge_flux", "scheme.conserve_totals", "scheme.step_repair",
                          "maxwell.name", "integrator.name"}) {
    if (const Entry* own = config.find(key)) without |= !own->bundled;
  }
  if (without) once->value = "false";
}

}  // namespace relplasma
