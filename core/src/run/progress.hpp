// Reports on the steps: how far the run is, and what limits or troubles it.
#pragma once

#include <chrono>

#include "run/log.hpp"
#include "solver/solver.hpp"

namespace relplasma {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// "0.25 s", "42 s", "3 min 20 s" or "5 h 07 min".
std::string duration_text(double seconds);

/// Costs a few comparisons when it has nothing to say. `now` is in seconds, from any origin.
class Progress {
 public:
  Progress(RunLog& log, const Settings& settings, const Solver& solver, double now);

  void step_planned();
  void step_taken(double now);

 private:
  struct Mark {
    double now = 0;
    Clock clock;
  };

  [[nodiscard]] std::string line(double now) const;

  RunLog& log_;
  const Settings& settings_;
  const Solver& solver_;
  Mark start_;
  Clock noted_;  ///< when repairs or retries were last reported
  double next_status_;
  double next_line_;
  bool source_limit_noted_ = false;
};

}  // namespace relplasma
