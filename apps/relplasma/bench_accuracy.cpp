#include "bench_accuracy.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "output/summary.hpp"
#include "run/progress.hpp"

namespace relplasma {
namespace {

Race::Lap run_lap(const Race& race, const std::vector<std::filesystem::path>& plugin_paths,
                  int cells) {
  std::vector<std::string> settings = race.settings;
  settings.push_back("scheme.preset=" + race.preset);
  settings.push_back(
      fmt::format("mesh.cells={}", fmt::join(std::vector(race.dimension, cells), " ")));
  const Case run = load_case({.overrides = settings, .plugin_paths = plugin_paths});
  const Mesh& mesh = run.settings.mesh;
  const double end = run.settings.time.end;
  Solver solver(run, 1);
  solver.initialize();
  const Stopwatch watch;
  while (solver.clock().time < end) {
    solver.plan_step(end);
    solver.take_step(false);
  }
  Race::Lap lap{cells, 0, watch.seconds()};
  const ConstView primitives = solver.primitives();
  for_each_index({0, 0, 0}, mesh.cells, [&](const Index& cell) {
    const auto exact = run.problem->exact_solution(mesh.center(cell), end);
    if (!exact) throw InputError(race.label + " has no exact solution");
    lap.error += std::abs(primitives(slot::b + 2, cell) - exact->b.z) /
                 static_cast<double>(mesh.cell_count());
  });
  return lap;
}

}  // namespace

std::vector<Race> races(bool quick) {
  const std::vector<std::string> wave{"problem.name=circular_wave"};
  std::vector<std::string> stiff = wave;
  stiff.insert(stiff.end(), {"ion.charge_to_mass=1e4", "electron.charge_to_mass=-1e4"});
  std::vector<std::string> diagonal = stiff;
  diagonal.emplace_back("time.end=0.5");
  const double target = quick ? 5e-4 : 1e-5;
  std::vector<Race> all;
  for (const Race& race :
       {Race{"wave", "", wave, 1, target}, Race{"stiff wave", "", stiff, 1, target},
        Race{"stiff diagonal wave", "", diagonal, 2, target}}) {
    for (const char* preset : {"accurate", "paper"}) all.emplace_back(race).preset = preset;
  }
  return all;
}

void run_race(Race& race, const std::vector<std::filesystem::path>& plugin_paths, double patience) {
  std::vector<Race::Lap>& laps = race.laps;
  // 16, 24, 32, 48, 64, ...
  for (int n = 0; n < 2 || (laps.back().error > race.target && laps.back().seconds < patience);
       ++n) {
    laps.push_back(run_lap(race, plugin_paths, (n % 2 == 0 ? 16 : 24) << (n / 2)));
  }
  const Race::Lap& coarse = laps[laps.size() - 2];
  const Race::Lap& fine = laps.back();
  // The work is known from the cells, so the noise of one timing does not bend the law.
  const double order =
      std::log(coarse.error / fine.error) / std::log(1.0 * fine.cells / coarse.cells);
  race.seconds =
      order > 0 ? fine.seconds * std::pow(fine.error / race.target, (race.dimension + 1) / order)
                : NAN;
  race.extrapolated = fine.error > race.target;
}

std::string race_table(const std::vector<Race>& races) {
  std::string text = fmt::format(
      "Time to an L1 error in Bz, on one core. The last mesh that ran is on the right.\n"
      "{:<21}{:<10}{:>8}{:>10}{:<15}|{:>7}{:>10}{:>10}\n",
      "case", "preset", "error", "seconds", "", "cells", "error", "seconds");
  for (const Race& race : races) {
    const Race::Lap& last = race.laps.back();
    text +=
        fmt::format("{:<21}{:<10}{:>8.0e}{:>10.2g}{:<15}|{:>7}{:>10.2e}{:>10.2g}\n", race.label,
                    race.preset, race.target, race.seconds,
                    race.extrapolated ? " extrapolated" : "", last.cells, last.error, last.seconds);
  }
  return text;
}

std::string races_as_json(const std::vector<Race>& races) {
  std::vector<std::string> rows;
  for (const Race& race : races) {
    std::vector<std::string> laps;
    laps.reserve(race.laps.size());
    for (const Race::Lap& lap : race.laps) {
      laps.push_back(fmt::format(R"({{"cells": {}, "error": {:.6g}, "seconds": {:.4g}}})",
                                 lap.cells, lap.error, lap.seconds));
    }
    rows.push_back(fmt::format(
        R"({{"label": {}, "preset": {}, "error": {}, "seconds": {}, "extrapolated": {}, "meshes": [{}]}})",
        json_string(race.label), json_string(race.preset), race.target,
        std::isfinite(race.seconds) ? fmt::format("{:.4g}", race.seconds) : "null",
        race.extrapolated, fmt::join(laps, ", ")));
  }
  return fmt::format("{}", fmt::join(rows, ",\n"));
}

}  // namespace relplasma
