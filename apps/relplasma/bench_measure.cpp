#include "bench_measure.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#define BOOST_BIND_GLOBAL_PLACEHOLDERS  // or Boost 1.74 warns of its own JSON parser
#include <atomic>
#include <boost/property_tree/json_parser.hpp>
#include <chrono>
#include <cstring>
#include <span>
#include <sstream>
#include <thread>

#include "command_line.hpp"
#include "output/summary.hpp"
#include "parallel/affinity.hpp"
#include "parallel/communicator.hpp"
#include "parallel/simd_target.hpp"
#include "plugins/installation.hpp"

namespace relplasma {
namespace {

std::string output_of(Arguments words) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) throw SystemError(fmt::format("no pipe: {}", std::strerror(errno)));
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, ends[1], STDOUT_FILENO);
  std::vector<char*> argv(words.size() + 1);
  for (std::size_t n = 0; n < words.size(); ++n) argv[n] = words[n].data();
  pid_t child = 0;
  const int error = posix_spawnp(&child, argv[0], &files, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  close(ends[1]);
  std::string output;
  std::array<char, 4096> buffer{};
  for (ssize_t count = 0; (count = read(ends[0], buffer.data(), buffer.size())) > 0;) {
    output.append(buffer.data(), count);
  }
  close(ends[0]);
  if (error != 0)
    throw SystemError(fmt::format("can't start {}: {}", words[0], std::strerror(error)));
  int status = 1;
  if (waitpid(child, &status, 0) != child || status != 0) throw SystemError(words[0] + " failed");
  return output;
}

class BusyCore {
 public:
  BusyCore()
      : thread_([this] {
          unpin_thread();
          while (!done_.load(std::memory_order_relaxed)) continue;
        }) {}
  BusyCore(const BusyCore&) = delete;
  BusyCore& operator=(const BusyCore&) = delete;
  ~BusyCore() {
    done_ = true;
    thread_.join();
  }

 private:
  std::atomic<bool> done_ = false;
  std::thread thread_;
};

}  // namespace

Measurement measure(const Trial& trial, const std::vector<std::filesystem::path>& plugin_paths,
                    double seconds) {
  using Time = std::chrono::steady_clock;
  select_simd_target(trial.simd);
  CaseRequest request{.overrides = trial.settings, .plugin_paths = plugin_paths};
  if (!trial.example.empty())
    request.config = shared_data_folder() / "examples" / (trial.example + ".ini");
  const Case run = load_case_on_all_ranks(request);
  const Settings& settings = run.settings;
  Solver solver(run, trial.threads);
  solver.initialize();
  const auto step = [&](bool history) {
    solver.plan_step(settings.time.end);
    solver.take_step(history);
    if (history) solver.diagnose();
  };
  step(true);  // touches every page

  const auto rival = trial.busy ? std::make_unique<BusyCore>() : nullptr;
  solver.start_profile();
  const auto start = Time::now();
  const auto elapsed = [&] { return std::chrono::duration<double>(Time::now() - start).count(); };
  const std::int64_t every = settings.output.history_every;
  std::int64_t steps = 0;
  for (bool done = false; !done && solver.clock().time < settings.time.end;) {
    const bool history = ++steps % std::max<std::int64_t>(every, 1) == 0;
    step(history && every > 0);
    done = history && !trial.to_the_end && world::any(elapsed() >= seconds);
  }
  if (steps == 0) throw InputError("time.end leaves no step to measure");

  const auto cells = static_cast<double>(settings.mesh.cell_count());
  const double updates = cells * static_cast<double>(steps);
  Measurement result{
      trial,
      fmt::format("{}",
                  fmt::join(std::span(settings.mesh.cells).first(settings.mesh.dimension), "x")),
      updates / elapsed(), static_cast<double>(solver.bytes()) / cells, solver.profile()};
  result.seconds = updates / result.rate;
  world::sum({&result.bytes_per_cell, 1});
  const double pushes = static_cast<double>(solver.particles().count) * static_cast<double>(steps);
  for (KernelTime& kernel : result.kernels)
    kernel.seconds *= world::size() / (kernel.name == "particles" && pushes > 0 ? pushes : updates);
  result.trial.simd = current_simd_target();
  result.preset = settings.scheme.preset;
  result.trial.ranks = world::size();
  return result;
}

Measurement measure_on_ranks(const Trial& trial,
                             const std::vector<std::filesystem::path>& plugin_paths, double seconds,
                             const std::string& launcher) {
  Arguments words{launcher,
                  "-n",
                  std::to_string(trial.ranks),
                  program_file(),
                  "bench",
                  "--json",
                  "-",
                  "--simd",
                  trial.simd,
                  "--threads",
                  std::to_string(trial.threads),
                  "--seconds",
                  fmt::format("{}", seconds)};
  for (const auto& path : plugin_paths) words.insert(words.end(), {"--plugin-path", path});
  words.insert(words.end(), trial.settings.begin(), trial.settings.end());
  std::istringstream output(output_of(words));
  boost::property_tree::ptree tree;
  boost::property_tree::read_json(output, tree);
  const auto& row = tree.get_child("measurements").front().second;

  Measurement result{trial, row.get<std::string>("cells"),
                     row.get<double>("cell_updates_per_second"), row.get<double>("bytes_per_cell")};
  result.trial.simd = row.get<std::string>("simd");
  result.preset = row.get<std::string>("preset");
  result.seconds = row.get<double>("seconds");
  if (row.get<int>("ranks") != trial.ranks)
    throw SystemError(launcher + " started another number of ranks");
  for (const auto& [name, time] : row.get_child("kernel_nanoseconds")) {
    result.kernels.push_back({name, 1e-9 * time.get_value<double>()});
  }
  return result;
}

std::string as_json(const std::vector<Measurement>& measurements, const std::string& races) {
  std::vector<std::string> rows;
  for (const Measurement& m : measurements) {
    std::vector<std::string> settings;
    for (const auto& setting : m.trial.settings) settings.push_back(json_string(setting));
    std::vector<std::string> kernels;
    for (const auto& k : m.kernels)
      kernels.push_back(fmt::format(R"("{}": {:.4g})", k.name, 1e9 * k.seconds));
    rows.push_back(fmt::format(
        R"({{"group": {}, "preset": {}, "label": {}, "settings": [{}], "cells": "{}", "simd": "{}", "threads": {}, )"
        R"("ranks": {}, "cell_updates_per_second": {:.6g}, "bytes_per_cell": {:.1f}, )"
        R"("seconds": {:.4g}, "parallel_efficiency": {}, "kernel_nanoseconds": {{{}}}}})",
        json_string(m.trial.group), json_string(m.preset), json_string(m.trial.label),
        fmt::join(settings, ", "), m.cells, m.trial.simd, m.trial.threads, m.trial.ranks, m.rate,
        m.bytes_per_cell, m.seconds,
        m.efficiency > 0 ? fmt::format("{:.3f}", m.efficiency) : "null", fmt::join(kernels, ", ")));
  }
  return fmt::format(
      "{{\"version\": \"{}\", \"measurements\": [\n{}\n], \"time_to_error\": [\n{}\n]}}\n",
      RELPLASMA_VERSION, fmt::join(rows, ",\n"), races);
}

}  // namespace relplasma
