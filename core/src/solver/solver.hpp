// The state of a run on this rank, and the step that advances it. It writes no files.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "parallel/domain.hpp"
#include "solver/measuring/diagnostics.hpp"
#include "solver/mesh/box.hpp"
#include "solver/particles/population.hpp"
#include "solver/stepping/clock.hpp"
#include "wiring/case.hpp"

namespace relplasma {

/// One variable that a restart needs, on this rank's cells.
struct SavedArray {
  std::string name;
  View values;
  bool optional = false;  ///< it is zero where a checkpoint lacks it
};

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
  /// The problem's exact solution in a cell of the mesh, if it has one. Does not communicate.
  [[nodiscard]] std::optional<State> exact_state(const Index& cell, double time) const;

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
  /// The step that the CFL number alone allows.
  [[nodiscard]] double cfl_step() const;
  /// Why a step was last retried, or nothing if none was since the start or the restart.
  [[nodiscard]] const std::string& last_failure() const;

  Diagnostics diagnose();

  /// What the steps and diagnose() have found amiss since the last call. Each fault is told once.
  std::vector<std::string> take_warnings();

  /// div E - kappa rho_c at the centres of this rank's cells, by the Maxwell scheme's own operator,
  /// as one variable. Valid until the next plan_step().
  ConstView gauss_error();

  /// This rank's primitives, indexed by `slot`, from its first cell. Valid until the next
  /// plan_step().
  ConstView primitives();

  /// Works out the users' quantities among `fields`, in some boxes of this rank's cells. The view
  /// is indexed by the fields' `slot`, and valid until the next call.
  ConstView quantities(std::span<const OutputField> fields, std::span<const Box> boxes);

  /// This rank's test particles, and the fields at one that is inside.
  [[nodiscard]] const Population& particles() const;
  [[nodiscard]] ParticleFields::Point field_at(const Particle& particle) const;
  /// After restore(): takes the checkpoint's particles. If it has none, they start once it is time.
  void restore_particles(Population particles);

  /// Whether one of this rank's cells belongs to a conducting body.
  [[nodiscard]] bool in_body(const Index& cell) const;

  /// This rank's conserved variables, likewise.
  [[nodiscard]] ConstView conserved() const;

  [[nodiscard]] std::vector<SavedArray> saved_arrays() const;
  [[nodiscard]] Accounts accounts() const;

  /// In place of initialize(): `fill` gets the arrays, all zero, of which `has` says that the
  /// checkpoint holds them.
  void restore(const Clock& clock, const Accounts& accounts,
               const std::function<bool(const SavedArray&)>& has,
               const std::function<void(const std::vector<SavedArray>&)>& fill);

  /// In place of initialize(): takes the state of `old`, which has another mesh of the same
  /// geometry. Returns warnings.
  std::vector<std::string> regrid(Solver& old);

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
