// One attempt at a time step: the schedule's sweeps, each with its rounds of repair.
#pragma once

#include <cstdint>
#include <string>

#include "solver/absorber.hpp"
#include "solver/step_repair.hpp"

namespace relplasma {

/// Every rank makes the same calls and gets the same answers.
class Stepper {
 public:
  Stepper(const Plan& plan, TileTeam& team, Halo& halo, const Background& background,
          Ledger& ledger);

  /// Advances the state and returns how many cells were repaired, or leaves it and returns nothing.
  std::optional<std::int64_t> attempt(double time, double dt, bool track_ampere);

  /// Where and how the last attempt failed.
  [[nodiscard]] std::string describe_failure() const;

  [[nodiscard]] const View& conserved() const { return arrays_.state[0].view(); }
  /// The conserved variables, to be overwritten.
  View reset();

  /// The state's primitives, with ghost cells. Throws SolutionError if there are none.
  ConstView primitives(double time);

  /// With ghost cells; no data unless the last attempt succeeded and tracked it.
  ConstView impulse();

  SourceRates source_rates(double time);
  /// Of the source plugins.
  double fastest_outside_rate(double time);

  [[nodiscard]] std::size_t bytes() const;

 private:
  struct Tally {
    double marked = 0;
    bool failed = false;
  };

  /// These say whether every stage, or the one, is admissible everywhere.
  bool run_sweeps(double time, double dt, bool track_ampere, bool wary);
  bool run_sweep(const SweepContext& context);
  void fill_ghosts(const View& primitives, double time);
  Tally tally();

  const Plan& plan_;
  TileTeam& team_;
  Halo& halo_;
  const Background& background_;
  Ledger& ledger_;
  Repair repair_;
  StepRepair step_repair_;
  Resistivity resistivity_;
  Absorber absorber_;
  Arrays arrays_;
  std::vector<TileResult> results_;
  std::vector<SourceRates> rates_;
  std::int64_t repaired_ = 0;  ///< in the step under way
  bool recovered_ = false;     ///< the schedule's array for the state's primitives holds them
  bool tracked_ = false;
  bool failed_ = false;  ///< the last attempt
};

}  // namespace relplasma
