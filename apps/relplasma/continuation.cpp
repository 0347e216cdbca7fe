#include "continuation.hpp"

#include <sstream>

#include "command_line.hpp"
#include "config/text.hpp"
#include "output/checkpoint.hpp"
#include "output/layout.hpp"
#include "output/on_root.hpp"
#include "run/folder.hpp"
#include "wiring/presets.hpp"
#include "wiring/request.hpp"

namespace relplasma {
namespace {

using Values = std::map<std::string, std::string>;

// Names need no more decoding than the loss of their quotes.
Values checkpoint_values(const Path& folder) {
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
      Values values;
      const auto header = read_checkpoint_header(folder / layout::checkpoints.file(step));
      for (const auto& [key, json] : header.config) values[key] = text::replace_all(json, "\"", "");
      return values;
    } catch (const SystemError&) {
      continue;  // the restart itself warns of a damaged checkpoint
    }
  }
  return {};
}

// For a run that was killed before its first checkpoint.
Values saved_values(const Path& folder) {
  for (const char* name : {layout::config_aside, layout::config}) {
    try {
      std::string bytes;
      on_root([&] { bytes = read_config_file(folder / name); });
      world::broadcast(bytes);
      Values values;
      for (const Entry& entry : parse_config(bytes, name)) values[entry.key()] = entry.value;
      // A config.ini of the user's own is no record of a run.
      return bytes.starts_with(RunFolder::config_mark) ? values : Values{};
    } catch (const InputError&) {
      continue;  // the restart itself reports what it needs and can't read
    }
  }
  return {};
}

void recall_choices(const Path& folder, CaseRequest& request) {
  Values& earlier = request.earlier = checkpoint_values(folder);
  if (earlier.empty()) earlier = saved_values(folder);
  const auto preset = earlier.find("scheme.preset");
  request.released_scheme =
      preset != earlier.end() ? preset->second == released_preset() : !earlier.empty();
}

}  // namespace

Case load_continued_case(CaseRequest& request) {
  // Only a loaded case knows its folder for sure, but it may not load without that run's choices.
  std::string expected;
  on_root([&] { expected = named_directory(request); });
  world::broadcast(expected);
  recall_choices(expected, request);
  const int ranks = world::size();
  Case run = load_case_on_all_ranks(request);
  const Path folder = run.settings.output.directory;
  if (!world::any(folder != expected) && world::size() == ranks) return run;
  recall_choices(folder, request);
  return load_case_on_all_ranks(request);
}

}  // namespace relplasma
