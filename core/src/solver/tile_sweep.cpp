#include "solver/tile_sweep.hpp"

#include <algorithm>

#include "kernels/source.hpp"

namespace relplasma {
namespace {

std::optional<Failure> describe(const std::optional<kernels::FailedCell>& failed, const Tile& tile,
                                const ConstView& state, bool in_solve) {
  if (!failed) return std::nullopt;
  Failure failure{.species = failed->species,
                  .in_solve = in_solve,
                  .b = vector_at(state.from(slot::b), failed->cell),
                  .e = vector_at(state.from(slot::e), failed->cell)};
  for (int axis = 0; axis < 3; ++axis) failure.cell[axis] = tile.first[axis] + failed->cell[axis];
  for (int v = 0; v < 5; ++v)
    failure.state[v] = state(slot::fluid(failed->species) + v, failed->cell);
  return failure;
}

void copy_extras(const Plan& plan, const Index& cells, const ConstView& from, const View& to) {
  kernels::assign(cells, plan.variables - slot::extra, to.from(slot::extra), 1,
                  from.from(slot::extra));
}

bool flag_inadmissible(const Index& cells, const ConstView& state, const View& troubled) {
  if (!kernels::find_inadmissible(cells, state)) return false;
  for_each_index({0, 0, 0}, cells, [&](const Index& cell) {
    if (kernels::find_inadmissible({1, 1, 1}, state.shifted(cell))) troubled(0, cell) = 1;
  });
  return true;
}

class TileSweep {
 public:
  TileSweep(const SweepContext& context, const Patch& patch, Workspace& space)
      : context_(context),
        plan_(context.plan),
        sweep_(context.sweep),
        patch_(patch),
        tile_(patch.tile),
        cells_(patch.tile.cells),
        space_(space) {}

  TileResult run() {
    if (sweep_.input < 0) return {0, finish(array(0))};
    // The last stage is summed straight into the new state.
    const View start = sweep_.last ? array(sweep_.output) : space_.start;
    const kernels::CombineTask task{tile_, array(sweep_.input), explicit_rates(), sweep_.index == 1,
                                    sums(start)};
    if (flux_current()) kernels::clear(cells_, plan_.dimension(), space_.excess);
    const bool ion_troubled = advance_fluid(task, 0);
    const bool electron_troubled = advance_fluid(task, 1);
    const bool sum_troubled = context_.wary && flag_inadmissible(cells_, start, space_.troubled);
    if ((ion_troubled || electron_troubled || sum_troubled) &&
        plan_.run.settings.robustness.repair) {
      const Timed timed(space_, Kernel::repair);
      // The tile will be redone, so the rest would be wasted.
      if (const int marked = context_.repair.mark(patch_, space_.troubled)) return {marked, {}};
    }
    advance_fields(task);
    if (context_.track_ampere) track_impulse(task.primitives);
    return {0, finish(start)};
  }

 private:
  [[nodiscard]] View array(int number) const {
    return context_.arrays.state[number].view().shifted(patch_.offset);
  }
  [[nodiscard]] View impulse(int sweep) const {
    return context_.arrays.impulse[sweep % 2].view().shifted(patch_.offset);
  }
  [[nodiscard]] bool flux_current() const { return plan_.run.settings.current == Current::flux; }

  [[nodiscard]] std::span<const kernels::Sum> sums(const View& start) const {
    const double dt = context_.dt;
    for (std::size_t n = 0; n < sweep_.sums.size(); ++n) {
      const Sweep::Sum& sum = sweep_.sums[n];
      // Divided as `ahead` was, so that the two halves of U - U* cancel exactly.
      const double solved = sweep_.input_implicit > 0 ? sum.source / sweep_.input_implicit : 0;
      space_.sums[n] = {array(sum.base),
                        n == 0 ? start : array(sum.out),
                        dt * sum.transport,
                        dt * sum.source,
                        solved,
                        sum.ahead};
    }
    return {space_.sums.data(), sweep_.sums.size()};
  }

  void evaluate_forcing(double fraction) const {
    kernels::clear(cells_, plan_.variables, space_.rates);
    plan_.run.problem->forcing(tile_, context_.time + fraction * context_.dt, space_.rates);
  }

  /// The source of the stage before, as far as its solve has not given it.
  [[nodiscard]] ConstView explicit_rates() const {
    const bool forced = plan_.run.problem->has_forcing();
    const bool solved = sweep_.input_implicit > 0;
    const bool used =
        std::ranges::any_of(sweep_.sums, [](const auto& sum) { return sum.source != 0; });
    if (!used || (solved && !forced)) return {};
    const Timed timed(space_, Kernel::source);
    evaluate_forcing(sweep_.input_source_time);
    if (solved) {
      for (const int s : {0, 1}) kernels::clear(cells_, 4, space_.rates.from(slot::fluid(s) + 1));
      kernels::clear(cells_, 3, space_.rates.from(slot::e));
    } else {
      kernels::add_source(plan_.physics(), cells_, array(sweep_.input), space_.rates);
    }
    return space_.rates;
  }

  /// What the sums of `count` variables from `first` on will touch, then the next kernel's input.
  [[nodiscard]] Upcoming upcoming(const kernels::CombineTask& task, int first, int count,
                                  const ConstView& input, int inputs) const {
    std::vector<const double*>& arrays = space_.upcoming;
    arrays.clear();
    const auto add = [&](const ConstView& view, int variables) {
      for (int v = 0; v < variables; ++v) arrays.push_back(view.at(v, 0, 0, 0));
    };
    add(task.sums.front().base.from(first), count);
    if (sweep_.last || task.sums.size() > 1) add(task.sums.back().out.from(first), count);
    add(input, inputs);
    return arrays;
  }

  /// Returns whether a cell is troubled.
  [[nodiscard]] bool advance_fluid(const kernels::CombineTask& task, int s) const {
    const Species& species = plan_.physics().species(s);
    const int first = slot::fluid(s);
    const FluxTask flux{tile_,
                        species.gamma,
                        task.primitives.from(first),
                        space_.flux,
                        space_.plugin,
                        upcoming(task, first, 5, task.primitives.from(first + 5), s == 0 ? 5 : 6)};
    {
      const Timed timed(space_, Kernel::fluid_flux);
      plan_.run.fluid->face_fluxes(flux);
    }
    if (context_.repair.has_marks()) {
      const Timed timed(space_, Kernel::repair);
      context_.repair.replace_fluxes(patch_, flux);
    }
    const Timed timed(space_, Kernel::combine);
    if (flux_current()) {
      kernels::add_flux_excess(plan_.physics().kappa * species.charge_to_mass, tile_,
                               flux.primitives, space_.flux, space_.excess);
    }
    return kernels::combine_fluid(task, s, species.gamma, space_.flux, context_.dt,
                                  space_.troubled);
  }

  void advance_fields(const kernels::CombineTask& task) const {
    {
      const Timed timed(space_, Kernel::maxwell);
      const MaxwellScheme& scheme = *plan_.run.maxwell;
      const ConstView next_input =
          context_.arrays.state[sweep_.input].view().shifted(patch_.next_offset);
      if (scheme.cleans_gauss_law()) {
        kernels::set_charge(plan_.physics(), {0, 0, 0}, cells_, task.primitives, space_.plasma);
        kernels::set_stiffness(plan_.physics(), plan_.schedule.most_implicit * context_.dt, cells_,
                               task.primitives, space_.plasma.from(1));
      }
      scheme.field_rates({tile_, task.primitives.from(slot::b), space_.plasma, space_.field_rates,
                          space_.plugin, upcoming(task, slot::b, 6, next_input, 5)});
    }
    const Timed timed(space_, Kernel::combine);
    if (flux_current()) {
      kernels::add(cells_, plan_.dimension(), space_.field_rates.from(slot::e - slot::b), -1,
                   space_.excess);
    }
    kernels::combine_fields(task, plan_.variables - slot::b, space_.field_rates);
  }

  void track_impulse(const ConstView& primitives) const {
    const Timed timed(space_, Kernel::history);
    const View sum = impulse(sweep_.index);
    const Sweep::Sum& weights = sweep_.sums.back();
    const bool first = sweep_.index == 1;
    kernels::assign(cells_, plan_.dimension(), sum, first ? -1 : 1,
                    first ? array(0).from(slot::e) : impulse(sweep_.index - 1));
    kernels::add_current(plan_.physics(), context_.dt * weights.source, tile_, primitives, sum);
    if (flux_current()) {
      kernels::add(cells_, plan_.dimension(), sum, context_.dt * weights.transport, space_.excess);
    }
  }

  /// From the state before this stage's own source to the sweep's output.
  [[nodiscard]] std::optional<Failure> finish(View start) const {
    const View output = array(sweep_.output);
    if (sweep_.implicit == 0 && !sweep_.last)
      return recover_tile(plan_, tile_, start, output, space_);
    if (sweep_.implicit > 0) {
      const double tau = sweep_.implicit * context_.dt;
      if (plan_.run.problem->has_forcing()) start = forced(start, tau);
      const Timed timed(space_, Kernel::implicit);
      const View solution = sweep_.last ? space_.solution : output;
      const auto failed = kernels::solve_implicit(plan_.physics(), tau, cells_, start, solution);
      if (failed) return describe(failed, tile_, start, true);
      if (!sweep_.last) {
        copy_extras(plan_, cells_, start, output);
        return std::nullopt;
      }
      kernels::adopt_solution(plan_.physics(), cells_, solution, output);
      if (context_.track_ampere) {
        kernels::add_current(plan_.physics(), tau, tile_, solution, impulse(sweep_.index));
      }
    }
    const Timed timed(space_, Kernel::combine);
    return describe(kernels::find_inadmissible(cells_, output), tile_, output, false);
  }

  [[nodiscard]] View forced(View start, double tau) const {
    const Timed timed(space_, Kernel::source);
    if (sweep_.input < 0) {
      kernels::assign(cells_, plan_.variables, space_.start, 1, start);
      start = space_.start;
    }
    evaluate_forcing(sweep_.source_time);
    kernels::add(cells_, plan_.variables, start, tau, space_.rates);
    return start;
  }

  const SweepContext& context_;
  const Plan& plan_;
  const Sweep& sweep_;
  const Patch& patch_;
  const Tile& tile_;
  const Index& cells_;
  Workspace& space_;
};

}  // namespace

TileResult sweep_tile(const SweepContext& context, const Patch& patch, Workspace& space) {
  return TileSweep(context, patch, space).run();
}

std::optional<Failure> recover_tile(const Plan& plan, const Tile& tile, const ConstView& conserved,
                                    const View& primitives, Workspace& space) {
  const Timed timed(space, Kernel::recovery);
  copy_extras(plan, tile.cells, conserved, primitives);
  return describe(kernels::recover(plan.physics(), tile.cells, conserved, primitives), tile,
                  conserved, false);
}

}  // namespace relplasma
