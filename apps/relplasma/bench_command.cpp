// `relplasma bench`: which cases are measured, and the table.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "bench_accuracy.hpp"
#include "bench_measure.hpp"
#include "command_line.hpp"
#include "config/text.hpp"
#include "output/files.hpp"
#include "parallel/communicator.hpp"
#include "parallel/simd_target.hpp"

namespace relplasma {
namespace {

const std::string vortex = "problem.name=orszag_tang";

// The vortex in the MHD limit, with a mass ratio of 25.
const std::vector<std::string> accurate_vortex{vortex,
                                               "scheme.preset=accurate",
                                               "physics.units=heaviside",
                                               "problem.b0=1/sqrt(4*pi)",
                                               "ion.charge_to_mass=1e5",
                                               "electron.charge_to_mass=-25e5"};

// Preparing the fields counts as the particles' time, so each costs more where they are few.
void add_particles(std::vector<Trial>& trials, bool quick) {
  const auto add = [&](const char* label, int cells, const char* charge_to_mass) {
    Trial& trial = trials.emplace_back(Trial{"particles", label, accurate_vortex});
    trial.settings.insert(
        trial.settings.end(),
        {fmt::format("mesh.cells={0}x{0}", quick ? cells / 20 : cells),
         quick ? "particles.count=2500" : "particles.count=1e6", "particles.temperature=1",
         fmt::format("particles.charge_to_mass={}", charge_to_mass)});
  };
  add("guiding centres, 4 a cell", 500, "-25e5");
  add("orbits, 4 a cell", 500, "-100");
  add("guiding centres, 1 a cell", 1000, "-25e5");
}

// The runs that users make, from start to end: their later steps cost more than their first.
void add_examples(std::vector<Trial>& trials, bool quick) {
  for (const auto& [name, few_cells] : {std::pair{"pulsar", "24x24"},
                                        {"accretion_torus", "48x24"},
                                        {"black_hole", "32x16"},
                                        {"pinch_kink", "16x16x8"},
                                        {"harris", "32x32"},
                                        {"jet_round", "48x16"},
                                        {"pulsar_oblique", "20x20x20"}}) {
    Trial& trial = trials.emplace_back(
        Trial{.group = "examples", .label = name, .example = name, .to_the_end = !quick});
    if (quick) trial.settings = {std::string("mesh.cells=") + few_cells, "output.history_every=2"};
  }
}

void add_preset(std::vector<Trial>& trials, bool accurate, bool quick, int cores) {
  const std::string preset = accurate ? "accurate" : "paper";
  const auto add = [&](const char* group, const std::string& label,
                       const std::string& cells) -> Trial& {
    Trial& trial =
        trials.emplace_back(Trial{group, label, accurate ? accurate_vortex : std::vector{vortex}});
    trial.settings.push_back("mesh.cells=" + cells);
    return trial;
  };
  const std::string small = quick ? "48x48" : accurate ? "96x96" : "200x200";
  const std::string large = quick ? "96x96" : "1024x1024";
  trials.push_back({"sizes", "brio_wu", {"problem.name=brio_wu", "scheme.preset=" + preset}});
  for (const std::string& cells : {small, large}) add("sizes", "orszag_tang", cells);
  if (!quick && !accurate) add("sizes", "orszag_tang", "2048x2048");
  add("sizes", "orszag_tang", quick ? "16x16x16" : "128x128x128");
  const std::vector<std::string> variants =
      accurate
          ? std::vector<std::string>{"scheme.charge_flux=false", "scheme.conserve_totals=false",
                                     "physics.resistivity=1e-4"}
          : std::vector<std::string>{"integrator.name=imex_ars2", "integrator.name=ssp_rk2",
                                     "maxwell.name=phm",          "maxwell.name=plain",
                                     "fluid.limiter=mc",          "fluid.name=hll",
                                     "physics.current=flux",      "physics.resistivity=1e-4"};
  for (const std::string& setting : variants)
    add("schemes", setting, small).settings.push_back(setting);
  if (accurate) {
    add("physics", "orszag_tang", small);
    std::vector<std::string>& gas = add("physics", "gas=taub_mathews", small).settings;
    gas.insert(gas.end(), {"ion.gas=taub_mathews", "electron.gas=taub_mathews"});
    for (const char* setting : {"physics.electron_heating=0.2", "tracers.half=x > 0.5"})
      add("physics", setting, small).settings.emplace_back(setting);
  }
  if (accurate) add_particles(trials, quick);
  for (const std::string& target : simd_targets())
    add("widths", "orszag_tang", small).simd = target;
  const std::string shared = quick ? large : "512x512";
  add("parallel", "orszag_tang", shared);
  for (int count = 2; count < 2 * cores; count *= 2) {
    add("parallel", "orszag_tang", shared).threads = std::min(count, cores);
    if (RELPLASMA_MPI) add("parallel", "orszag_tang", shared).ranks = std::min(count, cores);
  }
  if (!accurate) return;
  for (const int threads : std::set{1, cores}) {
    Trial& trial = add("busy", "orszag_tang", small);
    trial.threads = threads;
    trial.busy = true;
  }
  add_examples(trials, quick);
}

void set_efficiency(Measurement& m, const std::vector<Measurement>& earlier) {
  const auto alone = std::ranges::find_if(earlier, [&](const Measurement& other) {
    return other.trial.group == m.trial.group && other.trial.example == m.trial.example &&
           other.trial.settings == m.trial.settings && other.trial.simd == m.trial.simd &&
           other.trial.threads * other.trial.ranks == 1;
  });
  if (alone != earlier.end())
    m.efficiency = m.rate / (alone->rate * m.trial.threads * m.trial.ranks);
}

std::string table_heading(const Measurement& m) {
  std::string line =
      fmt::format("{:<10}{:<10}{:<30}{:<12}{:<7}{:>4}{:>6}{:>8}{:>8}{:>7}{:>6} |", "group",
                  "preset", "case", "cells", "simd", "thr", "ranks", "M/s", "s", "B/cell", "eff");
  for (const KernelTime& kernel : m.kernels) line += " " + kernel.name;
  return "M/s: million cell updates a second. s: seconds timed. Kernels: nanoseconds of one core "
         "for an update of a cell, or of a particle.\n" +
         line + "\n";
}

std::string table_row(const Measurement& m) {
  std::string line = fmt::format(
      "{:<10}{:<10}{:<30}{:<12}{:<7}{:>4}{:>6}{:>8.2f}{:>8.1f}{:>7.0f}{:>6} |", m.trial.group,
      m.preset, m.trial.label, m.cells, m.trial.simd, m.trial.threads, m.trial.ranks, m.rate / 1e6,
      m.seconds, m.bytes_per_cell, m.efficiency > 0 ? fmt::format("{:.2f}", m.efficiency) : "");
  for (const KernelTime& kernel : m.kernels)
    line += fmt::format(" {:>{}.1f}", 1e9 * kernel.seconds, kernel.name.size());
  return line + "\n";
}

double parse_seconds(const std::string& word) {
  char* end = nullptr;
  const double seconds = std::strtod(word.c_str(), &end);
  if (word.empty() || *end != '\0' || !std::isfinite(seconds) || seconds < 0) {
    throw InputError("--seconds needs a number of at least 0, not " + text::quote(word));
  }
  return seconds;
}

}  // namespace

int bench_command(const Arguments& arguments) {
  Trial own{.group = "own", .label = "orszag_tang", .simd = "", .threads = 0};
  std::vector<std::filesystem::path> plugin_paths;
  std::string json;
  std::string seconds;
  std::string launcher = "mpirun";
  std::string only;
  bool quick = false;
  CommandLine line(
      "bench [section.key=value ...] [options]",
      "Measures the time to a given error on exact solutions, then the rate over sizes,\n"
      "schemes, physics, particles, vector widths, threads and ranks, under both presets; "
      "then\nbeside a busy core, and on seven whole examples, which take far longer.\n"
      "With settings, --threads or --simd, or under mpirun, measures that one case:\n"
      "Orszag-Tang unless problem.name is given.");
  line.words(own.settings, 0, 1000);
  line.value("json", "FILE", json,
             "also write the results there; with -, print them in place of the table");
  line.value("seconds", "S", seconds, "least time for each case (default: 1)");
  line.flag("quick", quick, "small meshes and short times");
  line.value("only", "GROUP", only,
             "accuracy, sizes, schemes, physics, particles, widths, parallel, busy or examples");
  line.value("launcher", "PROGRAM", launcher, "what starts several ranks (default: mpirun)");
  line.threads(own.threads);
  line.value("simd", "TARGET", own.simd, "auto, avx512, avx2, sse4 or scalar");
  line.plugin_paths(plugin_paths);
  if (!line.parse(arguments)) return 0;
  const double least = !seconds.empty() ? parse_seconds(seconds) : quick ? 0.05 : 1;

  std::vector<Trial> trials;
  for (const bool accurate : {true, false})
    add_preset(trials, accurate, quick, world::available_cores());
  std::vector<Race> contests = races(quick);
  if (!own.settings.empty() || !own.simd.empty() || own.threads > 0 || world::size() > 1) {
    const auto named = std::ranges::find_if(own.settings, [](const std::string& setting) {
      return text::lower(setting).starts_with("problem.name=");
    });
    if (named == own.settings.end()) {
      own.settings.push_back(vortex);
    } else {
      own.label = named->substr(named->find('=') + 1);
    }
    own.threads = std::max(own.threads, 1);
    if (own.simd.empty()) own.simd = "auto";
    if (!only.empty())
      throw InputError("--only chooses from the whole suite, and this is one case");
    trials = {own};
    contests.clear();
  }
  if (!only.empty()) {
    std::erase_if(trials, [&](const Trial& trial) { return trial.group != only; });
    if (only != "accuracy") contests.clear();
    if (trials.empty() && contests.empty()) {
      throw InputError("--only: unknown group " + text::quote(only) +
                       text::suggest(only, {"accuracy", "sizes", "schemes", "physics", "particles",
                                            "widths", "parallel", "busy", "examples"}));
    }
  }

  for (Race& race : contests) run_race(race, plugin_paths, least);
  if (json != "-" && !contests.empty()) print(race_table(contests));

  std::vector<Measurement> results;
  for (const Trial& trial : trials) {
    Measurement m;
    try {
      m = trial.ranks > 1 ? measure_on_ranks(trial, plugin_paths, least, launcher)
                          : measure(trial, plugin_paths, least);
    } catch (const SystemError& error) {
      if (trial.ranks == 1) throw;
      print_warnings({fmt::format("{} ranks are not measured: {}", trial.ranks, error.what())});
      continue;
    }
    set_efficiency(m, results);
    if (json != "-") print((results.empty() ? table_heading(m) : "") + table_row(m));
    results.push_back(m);
  }
  if (json == "-") {
    print(as_json(results, races_as_json(contests)));
  } else if (!json.empty()) {
    world::together([&] {
      if (world::is_root()) replace_file(json, as_json(results, races_as_json(contests)));
    });
  }
  return 0;
}

}  // namespace relplasma
