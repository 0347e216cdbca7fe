// The parts of a Solver, for the files that define its functions.
#pragma once

#include <limits>

#include "solver/measuring/budget.hpp"
#include "solver/measuring/fall_watch.hpp"
#include "solver/measuring/gauss_watch.hpp"
#include "solver/measuring/history_meter.hpp"
#include "solver/measuring/inflow_watch.hpp"
#include "solver/measuring/noise_watch.hpp"
#include "solver/measuring/quantity_meter.hpp"
#include "solver/measuring/watch.hpp"
#include "solver/particles/particles.hpp"
#include "solver/solver.hpp"
#include "solver/start/start.hpp"
#include "solver/stepping/stepper.hpp"

namespace relplasma {

class Solver::Implementation {
 public:
  /// Does not communicate.
  Implementation(Plan checked, int threads)
      : plan(std::move(checked)),
        team(plan, threads),
        metrics(plan, team),
        body(plan, team, metrics),
        halo(plan, team),
        sides(plan, team, metrics, halo),
        background(plan),
        ledger(plan, team),
        stepper(plan, team, halo, sides, metrics, body, background, ledger),
        meter(plan, team, metrics, sides, body.region(), background),
        watch(plan),
        noise(plan, team, body.region()),
        fall(plan, team, metrics, body.region()),
        inflow(plan, metrics, sides, body.region()),
        gauss(plan, metrics, sides),
        quantities(plan, team, metrics, body.region(), stepper),
        particles(plan, team, sides, body.region(), stepper) {}

  void start_from(const StartStates& states, const Body* with) {
    set_initial_state(plan, team, stepper.reset({.time = plan.run.settings.time.start}), states,
                      with);
  }

  Diagnostics measure() {
    const Clock& clock = stepper.clock();
    const ConstView impulse = stepper.impulse();
    Diagnostics result =
        meter.measure(stepper.conserved(), stepper.primitives(), impulse, clock.time);
    if (impulse.data == nullptr && clock.step > 0) {
      constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
      result.ampere = {unknown, unknown, unknown};
    }
    if (body.region().present()) add_load(plan, ledger, clock, impulse.data != nullptr, result);
    ledger.start_from(result.energy_total);
    return result;
  }

  Plan plan;
  TileTeam team;
  MetricArrays metrics;
  Body body;
  Halo halo;
  Sides sides;
  Background background;
  Ledger ledger;
  Stepper stepper;
  HistoryMeter meter;
  Watch watch;
  NoiseWatch noise;
  FallWatch fall;
  InflowWatch inflow;
  GaussWatch gauss;
  QuantityMeter quantities;
  Particles particles;

  Stepper::Limit limit;
  double planned_dt = 0;
  double planned_time = 0;
};

}  // namespace relplasma
