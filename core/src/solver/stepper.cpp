#include "solver/stepper.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/source.hpp"
#include "kernels/totals.hpp"
#include "parallel/communicator.hpp"
#include "solver/initial_state.hpp"
#include "solver/outside.hpp"
#include "solver/wall_charge.hpp"

namespace relplasma {

Stepper::Stepper(const Plan& plan, TileTeam& team, Halo& halo, const Background& background,
                 Ledger& ledger)
    : plan_(plan),
      team_(team),
      halo_(halo),
      background_(background),
      ledger_(ledger),
      repair_(plan, team),
      step_repair_(repair_, team, halo),
      resistivity_(plan, team),
      absorber_(plan, team),
      results_(team.patches().size()),
      rates_(team.patches().size()) {
  for (int n = 0; n < plan.schedule.arrays; ++n)
    arrays_.state.emplace_back(plan.shape(plan.summed));
  for (Field& impulse : arrays_.impulse) impulse = Field(plan.shape(plan.dimension()));
  if (plan.totals >= 0) arrays_.gauss_share = Field(plan.shape(1));
  // Takes the memory now, so that a shortage shows before the run, and by the threads that use it.
  team.for_each_patch([&](const Patch& patch, Workspace&) {
    for (const Field& array : arrays_.state)
      kernels::clear(patch.tile.cells, plan.summed, array.view().shifted(patch.offset));
    for (const Field& array : arrays_.impulse)
      kernels::clear(patch.tile.cells, plan.dimension(), array.view().shifted(patch.offset));
  });
}

std::optional<std::int64_t> Stepper::attempt(double time, double dt, bool track_ampere) {
  const bool by_step = plan_.repairs_steps();
  const bool retry = std::exchange(failed_, true);
  // With a negative weight, an admissible U + dt L does not make the stages admissible.
  const bool wary = retry && plan_.schedule.subtracts_transport && !by_step;
  tracked_ = false;
  if (!wary && !by_step) repaired_ = 0;
  if (by_step && !retry) repaired_ = step_repair_.mark_jumps(primitives(time));
  if (plan_.totals >= 0) {
    const ConstView start = primitives(time);
    team_.for_each_patch([&](const Patch& patch, Workspace&) {
      kernels::set_gauss_share(plan_.physics(), dt, patch.tile.cells, start.shifted(patch.offset),
                               arrays_.gauss_share.view().shifted(patch.offset));
    });
  }
  while (!run_sweeps(time, dt, track_ampere, wary)) {
    const std::int64_t marked = by_step ? step_repair_.mark_failures(results_) : 0;
    if (marked == 0) return {};
    repaired_ += marked;
  }
  std::swap(arrays_.state[0], arrays_.state[plan_.schedule.sweeps.back().output]);
  recovered_ = failed_ = false;
  tracked_ = track_ampere;
  repair_.clear();
  absorber_.relax(arrays_.state[0].view(), time + dt, dt, ledger_);
  ledger_.close_step();
  return repaired_;
}

bool Stepper::run_sweeps(double time, double dt, bool track_ampere, bool wary) {
  // An explicit first stage is the state itself.
  const bool reused = recovered_ && plan_.schedule.sweeps[0].implicit == 0;
  recovered_ &= plan_.repairs_steps();
  for (const Sweep& sweep : plan_.schedule.sweeps) {
    if (reused && sweep.index == 0) continue;
    if (sweep.index > (reused ? 1 : 0)) {
      fill_ghosts(arrays_.state[sweep.input].view(), time + sweep.input_transport_time * dt);
    }
    if (!run_sweep({plan_, arrays_, repair_, background_, resistivity_, ledger_, sweep, time, dt,
                    track_ampere, wary}))
      return false;
  }
  return true;
}

bool Stepper::run_sweep(const SweepContext& context) {
  // Subtracting one kind of flux from the other drains a cell, so with a negative weight the marks
  // hold for the step's later stages and for its retries.
  if (!plan_.schedule.subtracts_transport && !plan_.repairs_steps()) repair_.clear();
  const auto sweep_tile = plan_.joint ? joint_sweep : fused_sweep;
  for (bool first = true;; first = false) {
    team_.for_each_patch([&](const Patch& patch, Workspace& space) {
      if (first || repair_.needs_redo(patch)) {
        std::ranges::fill(ledger_.shares(patch, context.sweep.index), 0.0);
        results_[patch.number] = sweep_tile(context, patch, space);
        if (!context.sweep.last)
          halo_.wrap_tile(arrays_.state[context.sweep.output].view(), patch, space);
      }
    });
    const Tally round = tally();
    if (round.marked == 0) return !round.failed;
    repaired_ += static_cast<std::int64_t>(round.marked);
    if (plan_.repairs_steps()) {
      repaired_ += step_repair_.spread();
    } else {
      repair_.next_round(halo_);
    }
  }
}

void Stepper::fill_ghosts(const View& primitives, double time) {
  halo_.fill(primitives, time);
  if (!plan_.run.settings.scheme.charge_flux) return;
  charge_walls(plan_, halo_, primitives, background_.present() ? background_.values() : View{});
}

Stepper::Tally Stepper::tally() {
  std::array<double, 3> counts{0, 0, team_.holds_error() ? 1.0 : 0.0};
  for (const TileResult& result : results_) {
    counts[0] += result.marked;
    counts[1] += result.failure ? 1 : 0;
  }
  world::sum(counts);
  if (counts[2] > 0) team_.rethrow();
  return {counts[0], counts[1] > 0};
}

std::string Stepper::describe_failure() const {
  const auto failed =
      std::ranges::find_if(results_, [](const TileResult& r) { return r.failure.has_value(); });
  std::string text;
  if (failed != results_.end()) {
    const Failure& f = *failed->failure;
    text = fmt::format(
        "in {}, the {} state {}: D = {:.9g}, m = ({:.9g}, {:.9g}, {:.9g}), energy = {:.9g}, with "
        "B = ({:.6g}, {:.6g}, {:.6g}) and E = ({:.6g}, {:.6g}, {:.6g})",
        describe_cell(plan_.domain.mesh, f.cell), species_names[f.species],
        f.in_solve ? "has no implicit solution" : "is inadmissible", f.state[0], f.state[1],
        f.state[2], f.state[3], f.state[4], f.b.x, f.b.y, f.b.z, f.e.x, f.e.y, f.e.z);
  }
  double lowest = text.empty() ? -world::size() : -world::rank();
  world::max({&lowest, 1});
  world::broadcast(text, static_cast<int>(-lowest));
  return text;
}

View Stepper::reset() {
  recovered_ = tracked_ = false;
  return arrays_.state[0].view();
}

ConstView Stepper::primitives(double time) {
  const View out = arrays_.state[plan_.schedule.primitives].view();
  if (recovered_) return out;
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    results_[patch.number] = {0, recover_tile(plan_, patch.tile, conserved().shifted(patch.offset),
                                              out.shifted(patch.offset), space)};
    halo_.wrap_tile(out, patch, space);
  });
  fill_ghosts(out, time);
  if (tally().failed) throw SolutionError(describe_failure());
  recovered_ = true;
  return out;
}

ConstView Stepper::impulse() {
  if (!tracked_) return {};
  const View sum = arrays_.impulse[plan_.schedule.sweeps.back().index % 2].view();
  halo_.exchange(sum, plan_.dimension());
  return sum;
}

SourceRates Stepper::source_rates(double time) {
  const ConstView w = primitives(time);
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    const Timed timed(space, Kernel::source);
    const ConstView own = w.shifted(patch.offset);
    rates_[patch.number] = kernels::fastest_rates(plan_.physics(), patch.tile.cells, own,
                                                  resistivity_.on(patch, time, own, space));
  });
  if (plan_.run.settings.resistivity.at) team_.rethrow();
  std::array<double, 2> fastest{};
  for (const SourceRates& rates : rates_) {
    fastest = {std::max(fastest[0], rates.oscillation), std::max(fastest[1], rates.friction)};
  }
  world::max(fastest);
  return {fastest[0], fastest[1]};
}

double Stepper::fastest_outside_rate(double time) {
  const ConstView w = primitives(time);
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    const Timed timed(space, Kernel::source);
    rates_[patch.number].friction =
        fastest_source_rate(plan_, patch.tile, time, w.shifted(patch.offset));
  });
  team_.rethrow();
  double fastest = std::ranges::max(rates_, {}, &SourceRates::friction).friction;
  world::max({&fastest, 1});
  return fastest;
}

std::size_t Stepper::bytes() const {
  return arrays_.state.size() * arrays_.state[0].bytes() + 2 * arrays_.impulse[0].bytes() +
         repair_.bytes() + resistivity_.bytes() + absorber_.bytes();
}

}  // namespace relplasma
