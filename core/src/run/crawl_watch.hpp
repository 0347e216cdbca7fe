// Warns of a run that takes far more steps than its CFL number asks for, and names the cause.
#pragma once

#include <array>
#include <optional>

#include "solver/solver.hpp"

namespace relplasma {

class CrawlWatch {
 public:
  explicit CrawlWatch(const Solver& solver) : solver_(solver), opened_(solver.clock()) {}

  /// `reach` is the time that the step aims at.
  void step_planned(double reach);
  /// A cause is told once, and again whenever it has made the run ten times slower still.
  std::optional<std::string> step_taken();

 private:
  enum Cause { coupling, source_rate, source_switch, retries, repair, snapshots, causes };

  void blame();
  [[nodiscard]] std::string explain(Cause cause) const;

  const Solver& solver_;
  Clock opened_;  ///< at the start of the steps that are being judged
  Clock before_;  ///< at the start of the step
  double planned_ = 0;
  Cause held_back_by_ = retries;       ///< what last lowered Clock::step_fraction
  std::array<double, causes> lost_{};  ///< the logarithm of each cause's factor on the steps
  std::array<double, causes> told_{};  ///< the slowdown that each was last blamed for
};

}  // namespace relplasma
