// `relplasma bench`: which cases are measured, and the table.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "bench_measure.hpp"
#include "command_line.hpp"
#include "config/text.hpp"
#include "output/files.hpp"
#include "parallel/communicator.hpp"
#include "solver/simd_target.hpp"

namespace relplasma {
namespace {

const std::string vortex = "problem.name=orszag_tang";

std::vector<Trial> suite(bool quick, int cores) {
  const std::string small = quick ? "mesh.cells=48x48" : "mesh.cells=200x200";
  const std::string large = quick ? "mesh.cells=128x128" : "mesh.cells=1024x1024";
  std::vector<Trial> trials{{"sizes", "brio_wu", {"problem.name=brio_wu"}},
                            {"sizes", "orszag_tang", {vortex, small}},
                            {"sizes", "orszag_tang", {vortex, large}}};
  if (!quick) trials.push_back({"sizes", "orszag_tang", {vortex, "mesh.cells=2048x2048"}});
  trials.push_back(
      {"sizes", "orszag_tang", {vortex, quick ? "mesh.cells=16x16x16" : "mesh.cells=128x128x128"}});
  for (const char* setting :
       {"integrator.name=imex_ars2", "integrator.name=ssp_rk2", "maxwell.name=phm",
        "maxwell.name=plain", "fluid.limiter=mc", "fluid.name=hll", "physics.current=flux",
        "physics.resistivity=1e-4"}) {
    trials.push_back({"schemes", setting, {vortex, small, setting}});
  }
  for (const std::string& target : simd_targets())
    trials.push_back({"widths", "orszag_tang", {vortex, small}, target});
  trials.push_back({"parallel", "orszag_tang", {vortex, large}});
  for (int count = 2; count < 2 * cores; count *= 2) {
    const int used = std::min(count, cores);
    trials.push_back({"parallel", "orszag_tang", {vortex, large}, "auto", used, 1});
    if (RELPLASMA_MPI)
      trials.push_back({"parallel", "orszag_tang", {vortex, large}, "auto", 1, used});
  }
  return trials;
}

void set_efficiency(Measurement& m, const std::vector<Measurement>& earlier) {
  const auto alone = std::ranges::find_if(earlier, [&](const Measurement& other) {
    return other.trial.group == m.trial.group && other.trial.settings == m.trial.settings &&
           other.trial.simd == m.trial.simd && other.trial.threads * other.trial.ranks == 1;
  });
  if (alone != earlier.end())
    m.efficiency = m.rate / (alone->rate * m.trial.threads * m.trial.ranks);
}

std::string table_heading(const Measurement& m) {
  std::string line = fmt::format("{:<9}{:<26}{:<12}{:<7}{:>4}{:>6}{:>8}{:>7}{:>6} |", "group",
                                 "case", "cells", "simd", "thr", "ranks", "M/s", "B/cell", "eff");
  for (const KernelTime& kernel : m.kernels) line += " " + kernel.name;
  return "M/s: million cell updates a second. Kernels: nanoseconds of one core for an update.\n" +
         line + "\n";
}

std::string table_row(const Measurement& m) {
  std::string line = fmt::format("{:<9}{:<26}{:<12}{:<7}{:>4}{:>6}{:>8.2f}{:>7.0f}{:>6} |",
                                 m.trial.group, m.trial.label, m.cells, m.trial.simd,
                                 m.trial.threads, m.trial.ranks, m.rate / 1e6, m.bytes_per_cell,
                                 m.efficiency > 0 ? fmt::format("{:.2f}", m.efficiency) : "");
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
  bool quick = false;
  CommandLine line("bench [section.key=value ...] [options]",
                   "Measures the speed over sizes, schemes, vector widths, threads and ranks.\n"
                   "With settings, --threads or --simd, or under mpirun, measures that one case:\n"
                   "Orszag-Tang unless problem.name is given.");
  line.words(own.settings, 0, 1000);
  line.value("json", "FILE", json,
             "also write the results there; with -, print them in place of the table");
  line.value("seconds", "S", seconds, "least time for each case (default: 1)");
  line.flag("quick", quick, "small meshes and short times");
  line.value("launcher", "PROGRAM", launcher, "what starts several ranks (default: mpirun)");
  line.threads(own.threads);
  line.value("simd", "TARGET", own.simd, "auto, avx512, avx2, sse4 or scalar");
  line.plugin_paths(plugin_paths);
  if (!line.parse(arguments)) return 0;
  const double least = !seconds.empty() ? parse_seconds(seconds) : quick ? 0.05 : 1;

  std::vector<Trial> trials = suite(quick, world::available_cores());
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
    trials = {own};
  }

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
    print(as_json(results));
  } else if (!json.empty()) {
    world::together([&] {
      if (world::is_root()) replace_file(json, as_json(results));
    });
  }
  return 0;
}

}  // namespace relplasma
