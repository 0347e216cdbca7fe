// The state of a run on this rank, and the step that advances it. It writes no files.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "parallel/domain.hpp"
#include "wiring/case.hpp"

namespace relplasma {

/// With the saved arrays and the accounts, this is all that a restart needs.
struct Clock {
  std::int64_t step = 0;
  double time = 0;
  double dt = 0;                    ///< of the last step
  double step_fraction = 1;         ///< below 1 while the step recovers from a retry
  std::int64_t repaired_cells = 0;  ///< since the start of the run, counted in each stage
  std::int64_t retried_steps = 0;   ///< since the start of the run, counted at each halving
};

struct Norms {
  double l1 = 0;
  double l2 = 0;
  double max = 0;
};

/// What the history and the warnings remember of the run so far, by name.
using Accounts = std::map<std::string, double>;

/// One variable that a restart needs, on this rank's cells.
struct SavedArray {
  std::string name;
  View values;
  bool optional = false;  ///< it is zero where a checkpoint lacks it
};

/// Integrals over the domain, and norms away from the boundaries.
struct Diagnostics {
  double mass_ion = 0;
  double mass_electron = 0;
  double energy_fluid = 0;
  double energy_field = 0;
  double entropy = 0;
  Norms div_b;
  Norms ampere;  ///< of the last step: 0 before the first, NaN if that step did not track it
  Norms gauss;
  std::vector<double> problem;  ///< Problem::history_columns()
  std::vector<double> budget;   ///< budget_columns()

  double energy_total = 0;
  double energy_debt = 0;
  Vec3 momentum;
  double energy_electric = 0;
  double energy_magnetic = 0;
  std::array<double, 2> energy_species{};
  double e_dot_j = 0;
  double lorentz_max = 0;
  double grid_noise = 0;          ///< the share of the cells that zigzag
  double plasma_frequency = 0;    ///< the greatest
  double lopsided_frequency = 0;  ///< the greatest where the species don't mirror each other
};

/// The names of the history's columns of energy and momentum.
std::vector<std::string> budget_columns(const Case& run);

/// Seconds that the threads spent in each kernel, summed over threads.
struct KernelTime {
  std::string name;
  double seconds = 0;
};

/// Every rank makes the same calls in the same order, and all throw the same errors.
class Solver {
 public:
  /// Throws InputError for what check_case() refuses. `run` must outlive the solver.
  Solver(const Case& run, int threads);
  ~Solver();

  /// Sets the problem's initial state and returns warnings about its constraints.
  /// Throws InputError, with the position, if the state is inadmissible.
  std::vector<std::string> initialize();

  /// Chooses the next step, so as to land exactly on `target` with no sliver step.
  /// Returns the time that the step will reach unless it is retried.
  double plan_step(double target);

  /// Takes the planned step. `track_ampere` makes diagnose() give its Ampere residual.
  /// Throws SolutionError when the retries run out; the state and clock are then the last good
  /// ones.
  void take_step(bool track_ampere);

  /// Whether an explicit coupling or a source plugin, not the CFL number, limited the planned step,
  /// and the limit.
  [[nodiscard]] bool source_limits_step() const;
  [[nodiscard]] bool plugin_limits_step() const;
  [[nodiscard]] double step_limit() const;

  Diagnostics diagnose();

  /// What the steps and diagnose() have found amiss since the last call. Each fault is told once.
  std::vector<std::string> take_warnings();

  /// div E - kappa rho_c at the centres of this rank's cells, by the Maxwell scheme's own operator,
  /// as one variable. Valid until the next plan_step().
  ConstView gauss_error();

  /// This rank's primitives, indexed by `slot`, from its first cell. Valid until the next
  /// plan_step().
  ConstView primitives();

  /// This rank's conserved variables, likewise.
  [[nodiscard]] ConstView conserved() const;

  [[nodiscard]] std::vector<SavedArray> saved_arrays() const;
  [[nodiscard]] Accounts accounts() const;

  /// In place of initialize(): `fill` gets the arrays, all zero, of which `has` says that the
  /// checkpoint holds them.
  void restore(const Clock& clock, const Accounts& accounts,
               const std::function<bool(const SavedArray&)>& has,
               const std::function<void(const std::vector<SavedArray>&)>& fill);

  [[nodiscard]] const Clock& clock() const;
  [[nodiscard]] const Domain& domain() const;

  /// Starts timing the kernels, at a small cost.
  void start_profile();
  [[nodiscard]] std::vector<KernelTime> profile() const;
  [[nodiscard]] std::size_t bytes() const;  ///< of this rank's arrays

 private:
  class Implementation;
  std::unique_ptr<Implementation> self_;
};

/// Refuses, with InputError and without allocating the mesh, what the solver can't run: schemes
/// that don't go together, or a mesh that does not fit in memory. Returns warnings.
std::vector<std::string> check_case(const Case& run);

}  // namespace relplasma
