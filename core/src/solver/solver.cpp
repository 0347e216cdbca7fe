#include "solver/solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "parallel/communicator.hpp"
#include "solver/diagnostics.hpp"
#include "solver/initial_state.hpp"
#include "solver/stepper.hpp"

namespace relplasma {
namespace {

std::vector<std::string> names_of(const Plan& plan) {
  std::vector<std::string> names;
  for (const char* species : species_names) {
    for (const char* name : {"D", "mx", "my", "mz", "energy"})
      names.push_back(fmt::format("{}_{}", name, species));
  }
  names.insert(names.end(), {"Bx", "By", "Bz", "Ex", "Ey", "Ez"});
  for (const ExtraVariable& extra : plan.extras) names.push_back(extra.name);
  return names;
}

}  // namespace

class Solver::Implementation {
 public:
  Implementation(const Case& run, int threads) : plan(run), names(names_of(plan)) {
    // Memory may run out on one rank alone.
    world::together([&] {
      const Domain& domain = plan.domain;
      run.problem->load_block({domain.mesh, domain.first, domain.cells}, domain.ghosts);
      team = std::make_unique<TileTeam>(plan, threads);
      stepper = std::make_unique<Stepper>(plan, *team);
      gauge = std::make_unique<Gauge>(plan, *team);
    });
  }

  Plan plan;
  std::vector<std::string> names;
  std::unique_ptr<TileTeam> team;
  std::unique_ptr<Stepper> stepper;
  std::unique_ptr<Gauge> gauge;
  Clock clock;

  double limit = 0;
  double planned_dt = 0;
  double planned_time = 0;
};

Solver::Solver(const Case& run, int threads)
    : self_(std::make_unique<Implementation>(run, threads)) {}
Solver::~Solver() = default;

std::vector<std::string> Solver::initialize() {
  self_->clock = {.time = self_->plan.run.settings.time.start};
  set_initial_state(self_->plan, *self_->team, self_->stepper->reset());
  return start_warnings(self_->plan, diagnose(), primitives());
}

double Solver::plan_step(double target) {
  Implementation& s = *self_;
  const TimeIntegrator& integrator = *s.plan.run.integrator;
  s.limit = s.plan.transport_step();
  if (integrator.limited_by_source()) {
    s.limit = std::min(integrator.source_step(s.stepper->source_rates(s.clock.time)), s.limit);
  }
  const double dt = s.limit * s.clock.step_fraction;
  const double remaining = target - s.clock.time;
  // The slack absorbs the rounding of the summed steps. The last two steps share what is left.
  const bool lands = remaining <= dt * (1 + 1e-6);
  s.planned_dt = lands ? remaining : std::min(dt, remaining / 2);
  s.planned_time = lands ? target : s.clock.time + s.planned_dt;
  return s.planned_time;
}

void Solver::take_step(bool track_ampere) {
  // After a retry the step grows back slowly, as the next would most likely fail too.
  constexpr double regrowth = 1.05;
  Implementation& s = *self_;
  Clock next = s.clock;
  ++next.step;
  next.dt = s.planned_dt;
  next.time = s.planned_time;
  const auto fail = [&](const std::string& cause) {
    throw SolutionError(fmt::format("the solution failed at step {}, t = {:.9g}, dt = {:.3g}: {}",
                                    next.step, s.clock.time, next.dt, cause));
  };
  const int max_retries = s.plan.run.settings.robustness.max_retries;
  while (true) {
    if (!(next.time > s.clock.time)) fail("the step is too short to advance the time");
    if (const auto repaired = s.stepper->attempt(s.clock.time, next.dt, track_ampere)) {
      next.repaired_cells += *repaired;
      next.step_fraction = std::min(1.0, regrowth * next.step_fraction);
      s.clock = next;
      return;
    }
    // Counting from the full step, so that a run which can only crawl stops.
    if (next.step_fraction <= std::ldexp(1.0, -max_retries)) fail(s.stepper->describe_failure());
    ++next.retried_steps;
    next.step_fraction /= 2;
    next.dt /= 2;
    next.time = s.clock.time + next.dt;
  }
}

bool Solver::source_limits_step() const { return self_->limit < self_->plan.transport_step(); }
double Solver::step_limit() const { return self_->limit; }

Diagnostics Solver::diagnose() {
  const ConstView impulse = self_->stepper->impulse();
  Diagnostics result = self_->gauge->measure(conserved(), primitives(), impulse, self_->clock.time);
  if (impulse.data == nullptr && self_->clock.step > 0) {
    constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
    result.ampere = {unknown, unknown, unknown};
  }
  return result;
}

std::vector<std::string> Solver::take_warnings() { return {}; }
std::vector<std::string> budget_columns(const Case& /*run*/) { return {}; }
ConstView Solver::gauss_error() { return primitives(); }

ConstView Solver::primitives() { return self_->stepper->primitives(self_->clock.time); }
ConstView Solver::conserved() const { return self_->stepper->conserved(); }
const std::vector<std::string>& Solver::variable_names() const { return self_->names; }

View Solver::restore(const Clock& clock) {
  self_->clock = clock;
  return self_->stepper->reset();
}

const Clock& Solver::clock() const { return self_->clock; }
const Domain& Solver::domain() const { return self_->plan.domain; }

void Solver::start_profile() {
  for (Workspace& space : self_->team->workspaces()) {
    space.profiling = true;
    space.seconds = {};
  }
}

std::vector<KernelTime> Solver::profile() const {
  std::vector<KernelTime> times;
  for (std::size_t n = 0; n < kernel_names.size(); ++n) {
    times.push_back({kernel_names[n]});
    for (const Workspace& space : self_->team->workspaces())
      times.back().seconds += space.seconds[n];
  }
  return times;
}

std::size_t Solver::bytes() const {
  const auto& spaces = self_->team->workspaces();
  return self_->stepper->bytes() + spaces.size() * spaces[0].storage.bytes();
}

}  // namespace relplasma
