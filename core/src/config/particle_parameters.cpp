#include "config/particle_parameters.hpp"

#include <algorithm>
#include <climits>

#include "config/core_parameters.hpp"
#include "config/plasma_variables.hpp"
#include "config/text.hpp"

namespace relplasma {
namespace {

bool is_word(const Entry* entry, const char* word) {
  return entry == nullptr || text::lower(text::trim(entry->value)) == word;
}

Formula plasma_formula(Config& config, Section& section, const std::string& name,
                       const Entry* entry, const std::string& fallback) {
  const Entry unset{.section = "particles", .name = name, .value = fallback};
  const CheckedFormula checked = read_plasma_formula(config, entry != nullptr ? *entry : unset);
  section.resolve(name, checked);
  return checked.formula;
}

void read_distribution(Config& config, Section& section, ParticleSettings& particles) {
  const char* type = "formula in the plasma";
  const auto formula = [&](const char* name, const char* fallback, const char* help) {
    Formula read = plasma_formula(config, section, name,
                                  section.declare(name, type, fallback, help), fallback);
    if (!read.variables.empty()) return read;
    std::vector<double> unused(plasma_variables(config).size());
    if (read({}, unused) < 0) section.fail(name, "out of range: it must be at least 0");
    return read;
  };
  particles.density =
      formula("density", "1", "Where they start: their relative number in a volume");
  particles.temperature = formula("temperature", "0", "Their thermal spread, as k T over m c^2");

  const std::array<std::string, 3> keys{"ux", "uy", "uz"};
  std::array<const Entry*, 3> given{};
  for (int k = 0; k < 3; ++k) {
    given[k] = section.declare(keys[k], type + std::string(", or flow"), "flow",
                               "Their mean four-velocity. If one is given, the others are 0");
    particles.with_flow = particles.with_flow && is_word(given[k], "flow");
  }
  for (int k = 0; k < 3; ++k) {
    if (particles.with_flow) {
      section.resolve(keys[k], "flow");
    } else if (given[k] != nullptr && is_word(given[k], "flow")) {
      given[k]->fail("flow must hold for all of ux, uy and uz; a formula may use ux_electron");
    } else {
      particles.u[k] = plasma_formula(config, section, keys[k], given[k], "0");
    }
  }
  particles.seed = section.integer("seed", 1, "Of their random positions and velocities");
}

void read_tracks(Config& config, Section& section, ParticleSettings& particles) {
  particles.tracks = section.integer("tracks", 0, "How many, chosen at random, go into tracks.csv",
                                     Range::at_least(0));
  const Entry* entry = section.declare("track_ids", "integers, or none", "none",
                                       "Particles that go into tracks.csv besides those");
  std::vector<std::string> words;
  if (!is_word(entry, "none")) {
    for (const std::string& word : text::words(entry->value)) {
      const double last = particles.count > 0 ? static_cast<double>(particles.count - 1) : INT_MAX;
      particles.track_ids.push_back(
          whole_number(*entry, read_number(config, *entry, word), Range::closed(0, last)));
      words.push_back(std::to_string(particles.track_ids.back()));
    }
  }
  section.resolve("track_ids", words.empty() ? "none" : text::join(words, " "));
  particles.track_every =
      section.integer("track_every", 1, "Steps between rows of tracks.csv", Range::at_least(1));
  if (particles.count > 0 && particles.tracks > particles.count)
    section.fail("tracks", "there are only " + std::to_string(particles.count) + " particles");
}

// Keys that would be ignored are refused, unless a later layer has turned the particles off.
void leave_out_particles(Config& config) {
  const Entry* count = config.find("particles.count");
  for (const auto& [key, entry] : config.entries) {
    if (entry.section != "particles" || &entry == count || entry.layer == Layer::problem) continue;
    if (count == nullptr) entry.fail("there are no particles; give particles.count");
    return config.warnings.push_back(entry.message("left out: particles.count is 0"));
  }
}

void refuse_distribution(Config& config) {
  for (const std::string name : {"count", "density", "temperature", "ux", "uy", "uz", "seed"}) {
    const std::string key = "particles." + name;
    const Entry* entry = config.find(key);
    if (entry != nullptr && entry->layer != Layer::problem)
      entry->fail("the particles come from particles.path, so this would be ignored");
    std::erase_if(config.resolved, [&](const ResolvedEntry& other) { return other.key == key; });
  }
}

void check_particles(Config& config, Section& section, const Settings& settings,
                     const ParticleSettings& particles) {
  if (settings.grid->geometry() != nullptr) {
    section.fail(particles.path.empty() ? "count" : "path",
                 "test particles need a Cartesian mesh, uniform or stretched, and this one has the "
                 "geometry " +
                     text::quote(config.find("geometry.name")->value));
  }
  if (settings.time.cfl > 1)
    Section(config, "time").fail("cfl", "test particles need it to be at most 1");
  if (particles.start < settings.time.start)
    section.fail("start", "this is before time.start = " + text::number(settings.time.start));
  if (particles.start > settings.time.end) {
    config.warnings.push_back(
        config.find("particles.start")->message("the run ends before the particles start"));
  }
}

}  // namespace

bool chooses_tracks(const std::string& key) { return key.starts_with("particles.track"); }

ParticleSettings read_particles(Config& config, const Settings& settings) {
  const std::size_t resolved_before = config.resolved.size();
  Section section(config, "particles");
  ParticleSettings particles;
  particles.count = section.integer("count", 0, "How many test particles", Range::at_least(0));
  particles.path = expand_home(section.text(
      "path", "", "In place of count: an openPMD file with their positions and four-velocities"));
  if (particles.path.empty()) config.resolved.pop_back();
  particles.charge_to_mass =
      section.real("charge_to_mass", settings.physics.electron.charge_to_mass,
                   "Their charge over their mass, in the units of ion.charge_to_mass");
  section.describe_default("the electrons'");
  particles.start = section.real("start", settings.time.start, "The time at which they start");
  section.describe_default("time.start");
  read_distribution(config, section, particles);
  read_tracks(config, section, particles);
  particles.pusher = text::lower(text::trim(
      section.text("pusher", RELPLASMA_DEFAULT_PUSHER,
                   "The pusher plugin; it has its parameters in the section of its name")));
  config.resolved.back().value = particles.pusher;
  section.finish();

  if (!particles.path.empty()) {
    refuse_distribution(config);
    particles.count = 0;
  }
  if (particles.present()) {
    check_particles(config, section, settings, particles);
    return particles;
  }
  leave_out_particles(config);
  config.resolved.resize(resolved_before);
  if (config.find("particles.count") != nullptr) section.resolve("count", "0");
  return {};
}

}  // namespace relplasma
