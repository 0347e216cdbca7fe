#include "config/tracer_parameters.hpp"

#include <algorithm>

#include "config/section.hpp"
#include "config/text.hpp"

namespace relplasma {
namespace {

constexpr const char* name_rule =
    "a tracer's name has up to 64 lower-case letters, digits and underscores, and no digit in "
    "front";

bool is_sound(const std::string& name) {
  return text::is_name(name) && name == text::lower(name) && name.size() <= 64;
}

}  // namespace

std::vector<Settings::Tracer> read_tracers(Config& config,
                                           const std::vector<std::string>& of_problem) {
  std::vector<Settings::Tracer> tracers;
  for (const std::string& name : of_problem) {
    const bool repeated = std::ranges::count(of_problem, name) > 1;
    if (repeated || !is_sound(name)) {
      Section(config, "problem")
          .fail("name", "it has the tracer " + text::quote(name) +
                            (repeated ? " twice" : std::string(", but ") + name_rule));
    }
    tracers.push_back({.name = name, .of_problem = true});
  }
  const Declaration any{"tracers.NAME", "formula in x, y, z, t", "",
                        "A fraction that moves with the rest mass: its value at the start, and in "
                        "the mass that enters"};
  config.declarations.push_back(any);
  Section section(config, "tracers");
  for (const auto& [key, entry] : config.entries) {
    if (entry.section != "tracers") continue;
    if (!is_sound(entry.name)) entry.fail(name_rule);
    auto tracer = std::ranges::find(tracers, entry.name, &Settings::Tracer::name);
    if (tracer == tracers.end()) tracer = tracers.insert(tracer, {.name = entry.name});
    tracer->formula = section.formula_in({"t"}, entry.name, "", any.help);
  }
  for (const Settings::Tracer& tracer : tracers) config.tracers.push_back(tracer.name);
  return tracers;
}

}  // namespace relplasma
