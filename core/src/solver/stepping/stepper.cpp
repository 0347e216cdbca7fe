#include "solver/stepping/stepper.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include "kernels/coupling/source.hpp"
#include "kernels/fluid/totals.hpp"
#include "parallel/communicator.hpp"

namespace relplasma {

Stepper::Stepper(const Plan& plan, TileTeam& team, Halo& halo, const MetricArrays& metrics,
                 const Background& background, Ledger& ledger)
    : plan_(plan),
      team_(team),
      halo_(halo),
      metrics_(metrics),
      background_(background),
      ledger_(ledger),
      arrays_(plan, team),
      marks_(plan, team, halo),
      repair_(Repair::create(plan, metrics, marks_)),
      resistivity_(plan, team),
      absorber_(plan, team, metrics),
      sources_(plan, team),
      pipeline_(plan, team, halo, background, ledger) {}

void Stepper::step(double dt, double end, bool track_ampere) {
  const std::vector<StagePlan>& stages = plan_.schedule.stages;
  const double repairable = plan_.transport_step(repair_->greatest_cfl());
  StageContext context{arrays_,
                       marks_,
                       *repair_,
                       metrics_,
                       background_,
                       resistivity_,
                       {clock_.time, dt, track_ampere, source_rates_}};
  Attempt& attempt = context.attempt;
  Clock next = clock_;
  const auto too_long = [&](double length) {
    return next.repaired_cells > clock_.repaired_cells && length > repairable * (1 + 1e-5);
  };
  auto stage = stages.begin();
  bool redo = false;
  const auto start = [&](double length, bool keep_marks) {
    if (!keep_marks) {
      marks_.clear();
      next.repaired_cells =
          clock_.repaired_cells + repair_->begin_step([&] { return primitives(); });
    }
    attempt.dt = too_long(length) ? repairable : length;
    next.time = attempt.dt == dt ? end : clock_.time + attempt.dt;
    if (!(next.time > clock_.time)) fail(length, "the step is too short to advance the time");
    begin_attempt(attempt.dt);
    stage = stages.begin();
    redo = false;
  };

  for (start(dt, false); stage != stages.end();) {
    if (!redo) repair_->begin_stage();
    const auto [marked, failed, source_rate] = pipeline_.run(*stage, context, redo);
    redo = marked > 0;
    if (redo) {  // the tiles beside the new marks
      next.repaired_cells += marked + repair_->end_round();
      if (too_long(attempt.dt)) start(attempt.dt, true);
    } else if (const double fit = judge(*stage, source_rate, attempt.dt); fit < attempt.dt) {
      start(fit, false);
    } else if (const auto more = failed ? repair_->mark_failures(pipeline_.results()) : 0) {
      next.repaired_cells += more;
      start(attempt.dt, true);
    } else if (failed) {
      last_failure_ = first_failure(pipeline_.results());
      // Counting from the full step, so that a run which can only crawl stops.
      if (next.step_fraction <= std::ldexp(1.0, -plan_.run.settings.robustness.max_retries))
        fail(attempt.dt, last_failure_);
      ++next.retried_steps;
      next.step_fraction /= 2;
      attempt.retry = true;
      start(attempt.dt / 2, repair_->keeps_marks());
    } else if (++stage == stages.end()) {
      if (const double allowed = review(attempt.dt, next.time); allowed < attempt.dt)
        start(allowed, false);
    }
  }
  // After a retry the step grows back slowly, as the next would most likely fail too; so too after
  // a repair that has shortened it.
  next.step_fraction = std::min(1.0, 1.05 * next.step_fraction);
  if (too_long(1.001 * attempt.dt))
    next.step_fraction = std::min(next.step_fraction, repairable / plan_.transport_step());
  commit(next, attempt);
}

double Stepper::judge(const StagePlan& stage, double source_rate, double dt) {
  if (source_rate == 0) return dt;
  return sources_.shorten(arrays_.state[stage.input].view(), source_rate, clock_.time,
                          clock_.time + stage.input_transport_time * dt, dt);
}

void Stepper::begin_attempt(double dt) {
  if (plan_.schedule.stages[0].input >= 0) primitives();
  if (plan_.has_totals()) {
    const ConstView start = primitives();
    team_.for_each_patch([&](const Patch& patch, Workspace& space) {
      const Timed timed(space, Kernel::totals);
      const View share = arrays_.gauss_share.view().shifted(patch.offset);
      kernels::set_gauss_share(plan_.physics(), dt, patch.tile.cells, start.shifted(patch.offset),
                               metrics_.on(patch).lapse(), share);
      spare_walls(plan_, metrics_, patch, start, arrays_.gauss_share.view());
    });
  }
  has_primitives_ &= plan_.schedule.stages[0].output != Schedule::primitives;
  has_impulse_ = false;
}

double Stepper::review(double dt, double end) {
  const View state = arrays_.state[plan_.schedule.stages.back().output].view();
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
  std::mutex mutex;  // a critical section of LLVM's OpenMP would allocate
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    const Timed timed(space, Kernel::source);
    const ConstView own = all.shifted(patch.offset);
    const SourceRates rates = kernels::fastest_rates(
        plan_.physics(), patch.tile.cells, own, resistivity_.on(patch, clock_.time, own, space));
    const std::lock_guard lock(mutex);
    fastest = {std::max(fastest[0], rates.oscillation), std::max(fastest[1], rates.friction)};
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
  return arrays_.bytes() + marks_.bytes() + resistivity_.bytes() + absorber_.bytes();
}

}  // namespace relplasma
