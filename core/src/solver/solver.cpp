#include "solver/solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "kernels/tuning.hpp"
#include "parallel/communicator.hpp"
#include "relplasma/tracers.hpp"
#include "solver/implementation.hpp"
#include "solver/mesh/one_fluid_states.hpp"
#include "solver/mesh/vacuum_check.hpp"
#include "solver/particles/census.hpp"

namespace relplasma {
namespace {

constexpr const char* background_name = "background_charge";

std::vector<SavedArray> state_arrays(const Plan& plan, const View& state) {
  std::vector<SavedArray> arrays;
  arrays.reserve(plan.variables);
  for (int v = 0; v < plan.variables; ++v)
    arrays.push_back({plan.table[v].name, state.from(v), v >= plan.maxwell_end()});
  return arrays;
}

SavedArray tracer_array(const Plan& plan, const View& state, int tracer) {
  return {"tracer_" + plan.run.settings.tracers[tracer].name, state.from(tracer_slot(tracer)),
          true};
}

std::vector<std::string> stability_warnings(const Plan& plan) {
  const double cfl = plan.run.settings.time.cfl;
  // The rate at which the charge flux damps the shortest wave, in crossings of a cell.
  const auto [near, middle, far] = plan.face_stencil().damping;
  const double stable = 2 / (4 * (near - middle + far + tuning::gauss_diffusion));
  if (plan.scheme().flux_once && plan.scheme().charge_flux && cfl > stable) {
    return {fmt::format("scheme.flux_once is unstable above time.cfl = {:.3g}, and this run has {}",
                        stable, cfl)};
  }
  if (cfl <= 1) return {};
  return {
      fmt::format("time.cfl = {} lets light cross more than a cell in a step, which is unstable "
                  "with a two-stage integrator, and defeats the repair",
                  cfl)};
}

}  // namespace

std::vector<std::string> check_case(const Case& run) {
  const Plan plan(run, Repair::storage_for(run.settings));
  std::vector<std::string> warnings = stability_warnings(plan);
  std::ranges::move(Particles::check(plan), std::back_inserter(warnings));
  return warnings;
}

Solver::Solver(const Case& run, int threads) {
  const Plan plan(run, Repair::storage_for(run.settings));
  // Memory may run out on one rank alone.
  world::together([&] {
    const Domain& domain = plan.domain;
    run.problem->load_block({domain.mesh, domain.first, domain.cells}, domain.ghosts + 2);
    self_ = std::make_unique<Implementation>(plan, threads);
  });
  self_->team.rethrow();
  self_->sides.prepare();
  self_->body.check(self_->halo);
}

Solver::~Solver() = default;

std::vector<std::string> Solver::initialize() {
  Implementation& s = *self_;
  s.ledger.restore({});
  s.background.declare(s.team, s.sides);
  s.body.move_matter(s.plan.run.settings.time.start);
  // The sources of one fluid are those of its own field, without the jump at a body's surface.
  const bool one_fluid = s.plan.run.problem->one_fluid_states() != nullptr;
  s.start_from(given_states(s.plan), one_fluid ? nullptr : &s.body);
  if (one_fluid)
    s.start_from(states_with_sources(s.plan, s.metrics, primitives(), s.background.all()), &s.body);
  for (int n = 0; n < s.plan.tracers(); ++n)
    s.stepper.tracers().values().start(n, s.stepper.conserved(), clock().time);
  std::vector<std::string> warnings = s.sides.check_start(primitives());
  std::ranges::move(s.body.start_warnings(primitives()), std::back_inserter(warnings));
  if (!s.body.region().present()) require_vacuum_background(s.plan, s.metrics);
  const Diagnostics start = s.measure();
  const bool adopted = s.plan.stencil && s.background.adopt(gauss_error(), conserved(), s.team,
                                                            s.sides, s.body.region());
  s.watch.check(start, s.ledger, clock().time);
  s.noise.check(primitives(), clock());
  s.inflow.check(primitives(), clock().time);
  s.gauss.check(primitives(), s.background.all(), clock().time);
  std::vector<std::string> renewed = s.gauss.take_warnings();
  std::ranges::move(
      start_warnings(s.plan, s.body.region(), start, primitives(), adopted, !renewed.empty()),
      std::back_inserter(warnings));
  std::ranges::move(renewed, std::back_inserter(warnings));
  s.particles.prepare();
  return warnings;
}

double Solver::plan_step(double target) {
  Implementation& s = *self_;
  s.particles.prepare();
  target = s.particles.next_stop(target);
  s.limit = s.stepper.limit();
  const double dt = s.limit.dt * clock().step_fraction;
  const double remaining = target - clock().time;
  // The slack absorbs the rounding of the summed steps. The last two steps share what is left.
  const bool lands = remaining <= dt * (1 + 1e-6);
  s.planned_dt = lands ? remaining : std::min(dt, remaining / 2);
  s.planned_time = lands ? target : clock().time + s.planned_dt;
  return s.planned_time;
}

void Solver::take_step(bool track_ampere) {
  Implementation& s = *self_;
  s.body.check_again(clock().step, clock().time);
  const double start = clock().time;
  s.quantities.remember();
  s.stepper.step(s.planned_dt, s.planned_time, track_ampere);
  s.particles.follow(start);
  if (clock().step % NoiseWatch::period != 0) return;
  s.noise.check(primitives(), clock());
  s.fall.check(primitives(), clock().time);
  s.gauss.check(primitives(), s.background.all(), clock().time);
  s.inflow.check(primitives(), clock().time);
}

bool Solver::source_limits_step() const { return step_limit() < self_->plan.transport_step(); }
bool Solver::plugin_limits_step() const { return self_->limit.by_plugin; }
double Solver::step_limit() const { return self_->limit.dt; }
double Solver::cfl_step() const { return self_->plan.transport_step(); }
const std::string& Solver::last_failure() const { return self_->stepper.last_failure(); }

Diagnostics Solver::diagnose() {
  Implementation& s = *self_;
  Diagnostics result = s.measure();
  result.grid_noise = s.noise.measure(primitives());
  result.budget = budget_of(s.plan.run, result, s.ledger);
  std::ranges::copy(s.stepper.tracers().masses(conserved()), std::back_inserter(result.budget));
  if (s.plan.run.pusher) result.last = census(particles());
  std::ranges::copy(s.quantities.integrals(), std::back_inserter(result.last));
  s.watch.check(result, s.ledger, clock().time);
  return result;
}

std::vector<std::string> Solver::take_warnings() {
  std::vector<std::string> warnings = self_->noise.take_warnings();
  std::ranges::move(self_->fall.take_warnings(), std::back_inserter(warnings));
  std::ranges::move(self_->inflow.take_warnings(), std::back_inserter(warnings));
  std::ranges::move(self_->gauss.take_warnings(), std::back_inserter(warnings));
  std::ranges::move(self_->watch.take_warnings(), std::back_inserter(warnings));
  return warnings;
}

std::optional<State> Solver::exact_state(const Index& cell, double time) const {
  const Plan& plan = self_->plan;
  const auto given = plan.run.problem->exact_solution(plan.domain.mesh.center(cell), time);
  if (given || plan.run.problem->one_fluid_states() == nullptr) return given;
  return derived_exact_state(plan, cell, time);
}

ConstView Solver::gauss_error() {
  self_->meter.gauss_error(primitives(), self_->stepper.idle());
  return self_->stepper.idle();
}

ConstView Solver::quantities(std::span<const OutputField> fields, std::span<const Box> boxes) {
  return self_->quantities.measure(fields, boxes);
}

const Population& Solver::particles() const { return self_->particles.population(); }
ParticleFields::Point Solver::field_at(const Particle& particle) const {
  return self_->particles.field_at(particle);
}

void Solver::restore_particles(Population particles) {
  self_->particles.restore(std::move(particles));
  self_->particles.prepare();
}

ConstView Solver::primitives() { return self_->stepper.primitives(); }
bool Solver::in_body(const Index& cell) const { return self_->body.region().contains(cell); }
ConstView Solver::conserved() const { return self_->stepper.conserved(); }

Accounts Solver::accounts() const {
  Accounts accounts = self_->ledger.save();
  self_->noise.save(accounts);
  self_->stepper.tracers().values().save(accounts);
  return accounts;
}

std::vector<SavedArray> Solver::saved_arrays() const {
  std::vector<SavedArray> arrays = state_arrays(self_->plan, self_->stepper.conserved());
  for (int n = 0; n < self_->plan.tracers(); ++n)
    arrays.push_back(tracer_array(self_->plan, self_->stepper.conserved(), n));
  if (self_->background.present())
    arrays.push_back({background_name, self_->background.values(), true});
  return arrays;
}

void Solver::restore(const Clock& clock, const Accounts& accounts,
                     const std::function<bool(const SavedArray&)>& has,
                     const std::function<void(const std::vector<SavedArray>&)>& fill) {
  Implementation& s = *self_;
  TracerValues& tracers = s.stepper.tracers().values();
  s.ledger.restore(tracers.restore(s.noise.restore(accounts, clock)));
  s.background.declare(s.team, s.sides);
  std::vector<SavedArray> arrays = state_arrays(s.plan, s.stepper.reset(clock));
  for (const SavedArray& array : arrays) kernels::clear(s.plan.domain.cells, 1, array.values);
  for (int n = 0; n < s.plan.tracers(); ++n) {
    arrays.push_back(tracer_array(s.plan, s.stepper.conserved(), n));
    if (!has(arrays.back())) tracers.start(n, s.stepper.conserved(), clock.time);
  }
  arrays.push_back({background_name, s.background.values(), true});
  std::erase_if(arrays, [&](const SavedArray& array) { return !has(array); });
  fill(arrays);
  if (arrays.back().name == background_name) s.background.share(s.sides);
}

const Clock& Solver::clock() const { return self_->stepper.clock(); }
const Domain& Solver::domain() const { return self_->plan.domain; }

void Solver::start_profile() {
  for (Workspace& space : self_->team.workspaces()) {
    space.profiling = true;
    space.seconds = {};
  }
}

std::vector<KernelTime> Solver::profile() const {
  std::vector<KernelTime> times;
  for (std::size_t n = 0; n < kernel_names.size(); ++n) {
    if (n == static_cast<std::size_t>(Kernel::tracers) && self_->plan.tracers() == 0) continue;
    if (n == static_cast<std::size_t>(Kernel::body) && !self_->body.region().present()) continue;
    if (n == static_cast<std::size_t>(Kernel::particles) && !self_->plan.run.pusher) continue;
    times.push_back({kernel_names[n]});
    for (const Workspace& space : self_->team.workspaces())
      times.back().seconds += space.seconds[n];
  }
  return times;
}

std::size_t Solver::bytes() const {
  const auto& spaces = self_->team.workspaces();
  return self_->stepper.bytes() + self_->background.bytes() + self_->metrics.bytes() +
         self_->body.bytes() + self_->quantities.bytes() + self_->particles.bytes() +
         spaces.size() * (spaces[0].tile_storage.bytes() + spaces[0].row_storage.bytes());
}

}  // namespace relplasma
