#include "solver/stepping/stepper.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include "kernels/coupling/source.hpp"
#include "kernels/fluid/totals.hpp"
#include "kernels/tuning.hpp"
#include "parallel/communicator.hpp"

namespace relplasma {
namespace {

// The slack is for a step that has been stretched to land on an output.
bool exceeds(double dt, double limit) { return dt > limit * (1 + 1e-5); }

}  // namespace

Stepper::Stepper(const Plan& plan, TileTeam& team, Halo& halo, Sides& sides,
                 const MetricArrays& metrics, Body& body, const Background& background,
                 Ledger& ledger)
    : plan_(plan),
      team_(team),
      halo_(halo),
      sides_(sides),
      metrics_(metrics),
      body_(body),
      background_(background),
      ledger_(ledger),
      arrays_(plan, team),
      marks_(plan, team, halo, body.region()),
      repair_(Repair::create(plan, team, sides, marks_)),
      resistivity_(plan, team),
      tracers_(plan, team, halo, sides, body.region()),
      absorber_(plan, team, metrics, sides, body.region(), tracers_),
      sources_(plan, team, body.region()),
      pipeline_(plan, team, halo, sides, body, ledger) {}

void Stepper::step(double dt, double end, bool track_ampere) {
  StageContext context{
      arrays_, marks_,      *repair_,     metrics_, sides_,
      body_,   background_, resistivity_, tracers_, {clock_.time, dt, track_ampere, source_rates_}};
  Attempt& attempt = context.attempt;
  Clock next = clock_;
  for (std::optional<Try> ahead = Try{dt, false}; ahead; ahead = try_step(context, next)) {
    if (!ahead->keeps_marks) {
      marks_.clear();
      next.repaired_cells =
          clock_.repaired_cells + repair_->begin_step([&] { return primitives(); });
    }
    attempt.dt = exceeds(ahead->dt, repairable(next)) ? repairable(next) : ahead->dt;
    attempt.retry = next.retried_steps > clock_.retried_steps;
    next.time = attempt.dt == dt ? end : clock_.time + attempt.dt;
    if (!(next.time > clock_.time)) fail(ahead->dt, "the step is too short to advance the time");
  }
  next.step_fraction = std::min(1.0, tuning::step_regrowth * next.step_fraction);
  // After a repair that has shortened it, the step grows back as after a retry.
  if (exceeds(1.001 * attempt.dt, repairable(next)))
    next.step_fraction = std::min(next.step_fraction, repairable(next) / plan_.transport_step());
  commit(next, attempt);
}

std::optional<Stepper::Try> Stepper::try_step(const StageContext& context, Clock& next) {
  const double dt = context.attempt.dt;
  begin_attempt(dt);
  for (const StagePlan& stage : plan_.schedule.stages) {
    if (const std::optional<Try> again = take_stage(stage, context, next)) return again;
  }
  if (const double allowed = review(dt, next.time); allowed < dt) return Try{allowed, false};
  return std::nullopt;
}

std::optional<Stepper::Try> Stepper::take_stage(const StagePlan& stage, const StageContext& context,
                                                Clock& next) {
  const double dt = context.attempt.dt;
  repair_->begin_stage();
  Pipeline::Outcome outcome = pipeline_.run(stage, context, false);
  while (outcome.marked > 0) {
    for (std::int64_t marked = outcome.marked; marked > 0;
         marked = pipeline_.probe(stage, context)) {
      next.repaired_cells += marked + repair_->end_round();
      if (exceeds(dt, repairable(next))) return Try{dt, true};
    }
    outcome = pipeline_.run(stage, context, true);
  }
  if (const double fit = judge(stage, outcome.source_rate, dt); fit < dt) return Try{fit, false};
  if (!outcome.failed) return std::nullopt;
  const std::int64_t marked = repair_->mark_failures(pipeline_.results());
  next.repaired_cells += marked;
  return marked > 0 ? Try{dt, true} : halve(context.attempt, next);
}

Stepper::Try Stepper::halve(const Attempt& attempt, Clock& next) {
  last_failure_ = first_failure(pipeline_.results());
  // Counting from the full step, so that a run which can only crawl stops.
  if (next.step_fraction <= std::ldexp(1.0, -plan_.run.settings.robustness.max_retries))
    fail(attempt.dt, last_failure_);
  ++next.retried_steps;
  next.step_fraction /= 2;
  return {attempt.dt / 2, repair_->keeps_marks()};
}

double Stepper::repairable(const Clock& next) const {
  return next.repaired_cells > clock_.repaired_cells ? plan_.transport_step(repair_->greatest_cfl())
                                                     : HUGE_VAL;
}

double Stepper::judge(const StagePlan& stage, double source_rate, double dt) {
  if (source_rate == 0) return dt;
  return sources_.shorten(arrays_.state[stage.input].view(), source_rate, clock_.time,
                          clock_.time + stage.input_transport_time * dt, dt);
}

void Stepper::begin_attempt(double dt) {
  if (plan_.schedule.stages[0].input >= 0) primitives();
  tracers_.begin_step(conserved());
  if (plan_.has_totals()) {
    const ConstView start = primitives();
    team_.for_each_patch([&](const Patch& patch, Workspace& space) {
      const Timed timed(space, Kernel::totals);
      const View share = arrays_.gauss_share.view().shifted(patch.offset);
      kernels::set_gauss_share(plan_.physics(), dt, patch.tile.cells, start.shifted(patch.offset),
                               metrics_.on(patch).lapse(), share);
      for (const auto& side : sides_)
        side->fade_gauss_force(patch, start, arrays_.gauss_share.view());
    });
  }
  has_primitives_ &= plan_.schedule.stages[0].output != Schedule::primitives;
  has_impulse_ = false;
}

double Stepper::review(double dt, double end) {
  const View state = arrays_.state[plan_.schedule.stages.back().output].view();
  tracers_.advance(conserved(), state, clock_.time, dt);
  absorber_.relax(state, end, dt, ledger_);
  has_primitives_ = false;
  if (plan_.run.sources.empty()) return dt;
  const View primitives = arrays_.state[Schedule::primitives].view();
  pipeline_.find_primitives(state, primitives, end);
  const SourceSteps::Rates rates = sources_.measure(primitives, end);
  const double allowed = sources_.review(source_rates_, rates, primitives, clock_.time, dt);
  if (allowed < dt) return allowed;
  std::ranges::copy(rates, source_rates_.begin());
  has_primitives_ = true;
  return dt;
}

void Stepper::commit(const Clock& next, const Attempt& attempt) {
  std::swap(arrays_.state[Schedule::state], arrays_.state[plan_.schedule.stages.back().output]);
  has_impulse_ = attempt.track_ampere;
  ledger_.close_step();
  clock_ = next;
  clock_.dt = attempt.dt;
  ++clock_.step;
}

void Stepper::fail(double dt, const std::string& cause) const {
  throw SolutionError(fmt::format("the solution failed at step {}, t = {:.9g}, dt = {:.3g}: {}",
                                  clock_.step + 1, clock_.time, dt, cause));
}

Stepper::Limit Stepper::limit() {
  const TimeIntegrator& integrator = *plan_.run.integrator;
  double dt = plan_.transport_step();
  if (integrator.limited_by_source()) dt = std::min(integrator.source_step(coupling_rates()), dt);
  if (plan_.run.sources.empty()) return {dt};
  if (source_rates_.empty()) source_rates_ = sources_.measure(primitives(), clock_.time);
  const double longest = sources_.longest(source_rates_);
  // Otherwise a rate that grows without bound would keep the run crawling for ever.
  if (longest < 1e-16 * plan_.transport_step()) {
    fail(longest,
         fmt::format("a source's fastest rate, {:.3g}, leaves a step of under 1e-16 of the mesh's",
                     std::ranges::max(source_rates_)));
  }
  return {std::min(dt, longest), longest < dt};
}

SourceRates Stepper::coupling_rates() {
  const ConstView all = primitives();
  std::array<double, 2> fastest{};
  std::mutex mutex;
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    const Timed timed(space, Kernel::source);
    body_.region().for_each_outside(patch, 0, [&](const Patch& part, const Index&) {
      const ConstView own = all.shifted(part.offset);
      const SourceRates rates = kernels::fastest_rates(
          plan_.physics(), part.tile.cells, own, resistivity_.on(part, clock_.time, own, space));
      const std::lock_guard lock(mutex);
      fastest = {std::max(fastest[0], rates.oscillation), std::max(fastest[1], rates.friction)};
    });
  });
  if (plan_.run.settings.resistivity.at) team_.rethrow();
  world::max(fastest);
  return {plan_.sizes.greatest_lapse * fastest[0], plan_.sizes.greatest_lapse * fastest[1]};
}

View Stepper::reset(const Clock& clock) {
  clock_ = clock;
  has_primitives_ = has_impulse_ = false;
  source_rates_.clear();
  return conserved();
}

ConstView Stepper::primitives() {
  const View out = arrays_.state[Schedule::primitives].view();
  if (!has_primitives_) pipeline_.find_primitives(conserved(), out, clock_.time);
  has_primitives_ = true;
  return out;
}

ConstView Stepper::impulse() {
  if (!has_impulse_) return {};
  const View sum = arrays_.impulse_after(plan_.schedule.stages.back().index);
  halo_.exchange(sum, plan_.dimension());
  return sum;
}

std::size_t Stepper::bytes() const {
  return arrays_.bytes() + marks_.bytes() + resistivity_.bytes() + absorber_.bytes() +
         tracers_.bytes();
}

}  // namespace relplasma
