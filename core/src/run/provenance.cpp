#include "run/provenance.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "config/text.hpp"
#include "output/inputs.hpp"
#include "output/layout.hpp"
#include "output/on_root.hpp"
#include "output/summary.hpp"
#include "output/table.hpp"
#include "output/xdmf.hpp"

namespace relplasma {
namespace {

using Values = Provenance::Values;

bool is_present(const Path& path) {
  std::error_code absent;
  return std::filesystem::exists(path, absent);
}

std::string text_of(const Path& path) { return is_present(path) ? read_text(path) : ""; }

// Of an INI text as this program writes it. Unlike a config, it may have any number of keys.
Values section_of(const std::string& ini, const std::string& name) {
  Values values;
  bool inside = false;
  for (const std::string& line : text::split(ini, '\n')) {
    if (line.starts_with('[')) inside = line == "[" + name + "]";
    const std::size_t equals = line.find(" = ");
    if (inside && equals != std::string::npos) {
      values[line.substr(0, equals)] = line.substr(equals + 3);
    }
  }
  return values;
}

std::string name_of(const std::string& key) { return key.substr(key.find('.') + 1); }

bool is_probe(const std::string& key) { return key.starts_with("probes."); }

Path samples_of(const std::string& key) {
  return is_probe(key) ? layout::probe(name_of(key)) : layout::slice(name_of(key)).folder;
}

bool has_samples(const Path& folder, const std::string& key) {
  return is_probe(key) ? is_present(folder / samples_of(key))
                       : !layout::slice(name_of(key)).steps(folder).empty();
}

void drop_samples_after(std::int64_t step, const Path& folder, const std::string& key) {
  if (is_probe(key)) {
    const Path path = folder / samples_of(key);
    if (!is_present(path) || !is_table(path)) return;
    if (step < 0) {
      remove_file(path);
    } else {
      Table(path, {"step", "time"}, step).sync();
    }
    return;
  }
  const Series series = layout::slice(name_of(key));
  std::vector<std::int64_t> later = series.steps(folder);
  std::erase_if(later, [&](std::int64_t other) { return other <= step; });
  if (later.empty()) return;
  cut_xdmf(folder, series, later.front());
  for (const std::int64_t other : later) remove_file(folder / series.file(other));
}

}  // namespace

Provenance::Provenance(Path folder, const Case& run) : folder_(std::move(folder)), run_(run) {
  std::string ini;
  on_root([&] { ini = inputs_ini(input_digests(run)); });
  world::broadcast(ini);
  inputs_ = section_of(ini, "inputs");
  for (const auto& [key, value] : run.resolved) {
    if (places_a_sample(key)) places_[key] = value;
  }
}

void Provenance::read(const Path& config) {
  std::string ini;
  on_root([&] {
    ini = text_of(is_present(folder_ / layout::provenance) ? folder_ / layout::provenance : config);
  });
  world::broadcast(ini);
  old_inputs_ = section_of(ini, "inputs");
  old_places_ = section_of(ini, "places");
  for (const std::string section : {"slices", "probes"}) {
    for (const auto& [name, value] : section_of(ini, section)) {
      const std::string key = fmt::format("{}.{}", section, name);
      if (places_a_sample(key) && text::is_name(name)) old_places_[key] = value;
    }
  }
  // The names become paths.
  std::erase_if(old_places_, [](const auto& item) {
    return !places_a_sample(item.first) || !text::is_name(name_of(item.first));
  });
}

bool Provenance::is_moved_file(const std::string& key, const std::string& old_value) const {
  if (!inputs_.contains(key)) return false;
  if (old_inputs_.contains(key)) return old_inputs_.at(key).ends_with(inputs_.at(key));
  const Path now = std::ranges::find(run_.resolved, key, &ResolvedEntry::key)->value;
  // Without digests, only a file that lies with the results can be told by its name.
  std::error_code absent;
  const bool with_results = std::filesystem::equivalent(now, folder_ / now.filename(), absent);
  return old_inputs_.empty() && with_results &&
         old_value.ends_with("/" + json_string(now.filename().string()).substr(1));
}

void Provenance::check(const ConfigValues& saved, RunLog& log) const {
  on_root([&] {
    for (const auto& [key, place] : places_) {
      const auto old = old_places_.find(key);
      const bool known = old != old_places_.end();
      if ((known ? old->second == place : saved.contains(key)) || !has_samples(folder_, key)) {
        continue;
      }
      throw InputError(fmt::format(
          "a restart can't make this change: {} is now at '{}', but {} has samples from {} (give "
          "the new place a new name, or move those samples away)",
          key, place, (folder_ / samples_of(key)).string(),
          known ? "'" + old->second + "'" : "a place that is not on record"));
    }
  });
  for (const auto& [name, digest] : inputs_) {
    const auto old = old_inputs_.find(name);
    if (old == old_inputs_.end() || old->second.ends_with(digest)) continue;
    if (name == "program" || name.starts_with("plugin.")) {
      log.info(fmt::format("{} is another build than before", name));
    } else {
      log.warn(fmt::format("the file that {} names has changed since the run last started", name));
    }
  }
}

void Provenance::write(std::int64_t step) const {
  const bool continues = step >= 0;
  Values inputs = continues ? old_inputs_ : Values{};
  if (continues) inputs.try_emplace("program", "unknown");
  for (const auto& [name, digest] : inputs_) {
    std::string& all = inputs[name];
    if (!all.ends_with(digest)) all += (all.empty() ? "" : ", then ") + digest;
  }
  Values places = places_;
  if (continues) places.insert(old_places_.begin(), old_places_.end());
  std::string ini = "; What these results came from. Written by relplasma run.\n";
  ini += inputs_ini(inputs) + (places.empty() ? "" : "\n[places]\n");
  for (const auto& [key, place] : places) ini += fmt::format("{} = {}\n", key, place);
  on_root([&] {
    for (const auto& [key, place] : old_places_) {
      if (!places_.contains(key)) drop_samples_after(step, folder_, key);
    }
    replace_file(folder_ / layout::provenance, ini);
  });
}

std::vector<std::string> moved_inputs(const Case& run, const Path& folder, bool by_name) {
  std::vector<std::string> overrides;
  for (const ResolvedEntry& entry : file_parameters(run)) {
    const Path named = entry.value;
    if (!named.has_parent_path()) continue;
    std::string found;
    on_root([&] {
      const Path here = std::filesystem::absolute(folder / named.filename());
      std::error_code absent;
      if (is_present(named) || !std::filesystem::is_regular_file(here, absent)) return;
      Values digests = section_of(text_of(folder / layout::provenance), "inputs");
      const std::string digest = file_digest(here);
      if (digests.empty() ? by_name : !digest.empty() && digests[entry.key].ends_with(digest)) {
        found = here;
      }
    });
    world::broadcast(found);
    if (!found.empty()) overrides.push_back(entry.key + "=" + found);
  }
  return overrides;
}

}  // namespace relplasma
