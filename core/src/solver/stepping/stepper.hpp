// The state of a rank, and the policy of its steps: how long, and what is redone when.
#pragma once

#include <optional>

#include "solver/stepping/absorber.hpp"
#include "solver/stepping/pipeline.hpp"
#include "solver/stepping/source_steps.hpp"

namespace relplasma {

/// Every rank makes the same calls and gets the same answers.
class Stepper {
 public:
  struct Limit {
    double dt = 0;
    bool by_plugin = false;  ///< a source plugin sets it
  };

  Stepper(const Plan& plan, TileTeam& team, Halo& halo, Sides& sides, const MetricArrays& metrics,
          Body& body, const Background& background, Ledger& ledger);

  [[nodiscard]] const Clock& clock() const { return clock_; }
  [[nodiscard]] const std::string& last_failure() const { return last_failure_; }
  [[nodiscard]] const View& conserved() const { return arrays_.state[Schedule::state].view(); }
  [[nodiscard]] Tracers& tracers() { return tracers_; }
  [[nodiscard]] const Resistivity& resistivity() const { return resistivity_; }
  /// An array that nothing needs until the next step.
  [[nodiscard]] const View& idle() const { return arrays_.state.back().view(); }
  /// Sets the clock, and returns the conserved variables to be overwritten.
  View reset(const Clock& clock);

  /// The state's primitives, with ghost cells. Throws SolutionError if there are none.
  ConstView primitives();
  /// With ghost cells; no data unless the last step tracked it.
  ConstView impulse();

  /// The longest step that the mesh, the coupling and the sources allow.
  Limit limit();
  /// After limit(): steps by `dt` to the time `end`, or by less if it must. Throws SolutionError
  /// when the retries run out; the state and the clock are then the last good ones.
  void step(double dt, double end, bool track_ampere);

  [[nodiscard]] std::size_t bytes() const;

 private:
  /// How to try a step.
  struct Try {
    double dt;
    bool keeps_marks;  ///< those of the try before
  };

  SourceRates coupling_rates();
  /// Takes the stages, and counts their repairs in `next`. Returns nothing if the step stands.
  std::optional<Try> try_step(const StageContext& context, Clock& next);
  std::optional<Try> take_stage(const StagePlan& stage, const StageContext& context, Clock& next);
  /// Throws SolutionError when the retries run out.
  Try halve(const Attempt& attempt, Clock& next);
  /// The longest step that the marks made so far allow.
  [[nodiscard]] double repairable(const Clock& next) const;
  void begin_attempt(double dt);
  /// These return the step that the sources allow: after a stage, and in the new state, once the
  /// absorbing layers have acted on it.
  double judge(const StagePlan& stage, double source_rate, double dt);
  double review(double dt, double end);
  void commit(const Clock& next, const Attempt& attempt);
  [[noreturn]] void fail(double dt, const std::string& cause) const;

  const Plan& plan_;
  TileTeam& team_;
  Halo& halo_;
  Sides& sides_;
  const MetricArrays& metrics_;
  const Body& body_;
  const Background& background_;
  Ledger& ledger_;
  Arrays arrays_;
  Marks marks_;
  std::unique_ptr<Repair> repair_;
  Resistivity resistivity_;
  Tracers tracers_;
  Absorber absorber_;
  SourceSteps sources_;
  Pipeline pipeline_;
  Clock clock_;
  std::string last_failure_;  ///< that made a step be retried

  // What is known of the state, so that it is worked out once.
  bool has_primitives_ = false;
  bool has_impulse_ = false;
  SourceSteps::Rates source_rates_;
};

}  // namespace relplasma
