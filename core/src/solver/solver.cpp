#include "solver/solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "parallel/communicator.hpp"
#include "solver/diagnostics.hpp"
#include "solver/initial_state.hpp"
#include "solver/noise_watch.hpp"
#include "solver/start_warnings.hpp"
#include "solver/stepper.hpp"
#include "solver/watch.hpp"

namespace relplasma {
namespace {

constexpr const char* background_name = "background_charge";

std::vector<SavedArray> state_arrays(const Plan& plan, const View& state) {
  std::vector<SavedArray> arrays;
  const auto add = [&](const std::string& name) {
    const int place = static_cast<int>(arrays.size());
    arrays.push_back({name, state.from(place), place >= plan.maxwell_end()});
  };
  for (const char* species : species_names) {
    for (const char* name : {"D", "mx", "my", "mz", "energy"})
      add(fmt::format("{}_{}", name, species));
  }
  for (const char* name : {"Bx", "By", "Bz", "Ex", "Ey", "Ez"}) add(name);
  for (const ExtraVariable& extra : plan.extras) add(extra.name);
  for (const auto& [place, name] :
       {std::pair{plan.external, "external_E"}, {plan.absorbed, "absorbed_B"}}) {
    for (int axis = 0; axis < plan.dimension() && place >= 0; ++axis)
      add(fmt::format("{}{}", name, "xyz"[axis]));
  }
  if (plan.totals >= 0) add("debt");
  return arrays;
}

bool absorbs(const Case& run) {
  return std::ranges::any_of(run.settings.boundaries, [](const auto& sides) {
    return sides[0] == Boundary::absorbing || sides[1] == Boundary::absorbing;
  });
}

// In the order of budget_columns().
std::vector<double> budget_of(const Case& run, const Diagnostics& d, const Ledger& ledger) {
  const std::vector<double>& amounts = ledger.amounts();
  std::vector<double> values{d.energy_total,    d.energy_debt,       d.momentum.x,
                             d.momentum.y,      d.momentum.z,        d.energy_electric,
                             d.energy_magnetic, d.energy_species[0], d.energy_species[1],
                             d.e_dot_j,         d.lorentz_max,       amounts[Ledger::outflow]};
  values.insert(values.end(),
                amounts.begin() + (absorbs(run) ? Ledger::absorbed : Ledger::first_source),
                amounts.end());
  return values;
}

}  // namespace

std::vector<std::string> budget_columns(const Case& run) {
  std::vector<std::string> names{"energy_total",    "energy_debt", "momentum_x",
                                 "momentum_y",      "momentum_z",  "energy_electric",
                                 "energy_magnetic", "energy_ion",  "energy_electron",
                                 "e_dot_j",         "lorentz_max", "energy_outflow"};
  if (absorbs(run)) names.emplace_back("energy_absorbed");
  for (const NamedSource& source : run.sources) names.push_back("energy_" + source.name);
  return names;
}

class Solver::Implementation {
 public:
  Implementation(const Case& run, int threads) : plan(run), watch(plan) {
    // Memory may run out on one rank alone.
    world::together([&] {
      const Domain& domain = plan.domain;
      run.problem->load_block({domain.mesh, domain.first, domain.cells}, domain.ghosts + 2);
      team = std::make_unique<TileTeam>(plan, threads);
      halo = std::make_unique<Halo>(plan, *team);
      background = std::make_unique<Background>(plan);
      ledger = std::make_unique<Ledger>(plan, *team);
      stepper = std::make_unique<Stepper>(plan, *team, *halo, *background, *ledger);
      gauge = std::make_unique<Gauge>(plan, *team, *background);
      noise = std::make_unique<NoiseWatch>(plan, *team);
    });
    team->rethrow();
  }

  Diagnostics measure() {
    const ConstView impulse = stepper->impulse();
    Diagnostics result =
        gauge->measure(stepper->conserved(), stepper->primitives(clock.time), impulse, clock.time);
    if (impulse.data == nullptr && clock.step > 0) {
      constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
      result.ampere = {unknown, unknown, unknown};
    }
    ledger->start_from(result.energy_total);
    return result;
  }

  Plan plan;
  Watch watch;
  std::unique_ptr<TileTeam> team;
  std::unique_ptr<Halo> halo;
  std::unique_ptr<Background> background;
  std::unique_ptr<Ledger> ledger;
  std::unique_ptr<Stepper> stepper;
  std::unique_ptr<Gauge> gauge;
  std::unique_ptr<NoiseWatch> noise;
  Clock clock;

  double limit = 0;
  bool plugin_limits = false;
  double planned_dt = 0;
  double planned_time = 0;
};

Solver::Solver(const Case& run, int threads)
    : self_(std::make_unique<Implementation>(run, threads)) {}
Solver::~Solver() = default;

std::vector<std::string> Solver::initialize() {
  Implementation& s = *self_;
  s.clock = {.time = s.plan.run.settings.time.start};
  s.ledger->restore({});
  s.background->declare(*s.team, *s.halo);
  set_initial_state(s.plan, *s.team, s.stepper->reset());
  const Diagnostics start = s.measure();
  const bool adopted =
      s.plan.stencil && s.background->adopt(gauss_error(), conserved(), *s.team, *s.halo);
  s.watch.check(start, *s.ledger, s.clock.time);
  s.noise->check(primitives(), s.clock);
  return start_warnings(s.plan, start, primitives(), adopted);
}

double Solver::plan_step(double target) {
  Implementation& s = *self_;
  const TimeIntegrator& integrator = *s.plan.run.integrator;
  s.limit = s.plan.transport_step();
  if (integrator.limited_by_source()) {
    s.limit = std::min(integrator.source_step(s.stepper->source_rates(s.clock.time)), s.limit);
  }
  if (!s.plan.run.sources.empty()) {
    // Of the sources' shortest time, for an error of under 1e-4 in each e-fold. Two evaluations a
    // step give second order at best.
    const double share = s.plan.schedule.sweeps.size() > 3 ? 0.1 : 0.02;
    const double longest = share / s.stepper->fastest_outside_rate(s.clock.time);
    // Otherwise a rate that grows without bound would keep the run crawling for ever.
    if (longest < 1e-16 * s.plan.transport_step()) {
      throw SolutionError(
          fmt::format("the solution failed at step {}, t = {:.9g}: a source's fastest rate, "
                      "{:.3g}, leaves a step of under 1e-16 of the mesh's",
                      s.clock.step + 1, s.clock.time, share / longest));
    }
    s.plugin_limits = longest < s.limit;
    s.limit = std::min(s.limit, longest);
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
      if (next.step % NoiseWatch::period == 0) s.noise->check(primitives(), s.clock);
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
bool Solver::plugin_limits_step() const { return self_->plugin_limits; }
double Solver::step_limit() const { return self_->limit; }

Diagnostics Solver::diagnose() {
  Implementation& s = *self_;
  Diagnostics result = s.measure();
  result.grid_noise = s.noise->measure(primitives());
  result.budget = budget_of(s.plan.run, result, *s.ledger);
  s.watch.check(result, *s.ledger, s.clock.time);
  return result;
}

std::vector<std::string> Solver::take_warnings() {
  std::vector<std::string> warnings = self_->noise->take_warnings();
  std::ranges::move(self_->watch.take_warnings(), std::back_inserter(warnings));
  return warnings;
}

ConstView Solver::gauss_error() { return self_->gauge->gauss_error(primitives()); }
ConstView Solver::primitives() { return self_->stepper->primitives(self_->clock.time); }
ConstView Solver::conserved() const { return self_->stepper->conserved(); }

Accounts Solver::accounts() const {
  Accounts accounts = self_->ledger->save();
  self_->noise->save(accounts);
  return accounts;
}

std::vector<SavedArray> Solver::saved_arrays() const {
  std::vector<SavedArray> arrays = state_arrays(self_->plan, self_->stepper->conserved());
  if (self_->background->present())
    arrays.push_back({background_name, self_->background->values(), true});
  return arrays;
}

void Solver::restore(const Clock& clock, const Accounts& accounts,
                     const std::function<bool(const SavedArray&)>& has,
                     const std::function<void(const std::vector<SavedArray>&)>& fill) {
  Implementation& s = *self_;
  s.clock = clock;
  s.ledger->restore(s.noise->restore(accounts, clock));
  s.background->declare(*s.team, *s.halo);
  std::vector<SavedArray> arrays = state_arrays(s.plan, s.stepper->reset());
  for (const SavedArray& array : arrays) kernels::clear(s.plan.domain.cells, 1, array.values);
  arrays.push_back({background_name, s.background->values(), true});
  std::erase_if(arrays, [&](const SavedArray& array) { return !has(array); });
  fill(arrays);
  if (arrays.back().name == background_name) s.background->share(*s.halo);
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
  return self_->stepper->bytes() + self_->background->bytes() +
         spaces.size() * spaces[0].storage.bytes();
}

}  // namespace relplasma
