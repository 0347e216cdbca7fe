#include <algorithm>

#include "kernels/source.hpp"
#include "solver/tile_sweep.hpp"

namespace relplasma {
namespace {

class FusedSweep : TileSweep {
 public:
  using TileSweep::TileSweep;

  TileResult run() {
    if (sweep_.input < 0) return {0, finish(array(0))};
    // The last stage is summed straight into the new state.
    const View start = sweep_.last ? array(sweep_.output) : space_.start;
    const kernels::CombineTask task{tile_, array(sweep_.input), explicit_rates(), sweep_.index == 1,
                                    sums(start)};
    const bool ion_troubled = advance_fluid(task, 0);
    const bool electron_troubled = advance_fluid(task, 1);
    const bool sum_troubled = context_.wary && flag_inadmissible(start);
    if ((ion_troubled || electron_troubled || sum_troubled) &&
        plan_.run.settings.robustness.repair) {
      // The tile will be redone, so the rest would be wasted.
      if (const int marked = mark_troubled()) return {marked};
    }
    advance_fields(task);
    return {0, finish(start)};
  }

 private:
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
      kernels::add_source({plan_.physics(),
                           cells_,
                           array(sweep_.input),
                           space_.rates,
                           {},
                           plan_.run.settings.electron_heat_share});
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
    const int first = slot::fluid(s);
    fluid_fluxes(s, space_.flux[s],
                 upcoming(task, first, 5, task.primitives.from(first + 5), s == 0 ? 5 : 6));
    settle_fluxes(s, space_.flux[s]);
    const Timed timed(space_, Kernel::combine);
    return kernels::combine_fluid(task, s, plan_.physics().species(s).gamma, space_.flux[s],
                                  context_.dt, space_.troubled);
  }

  void advance_fields(const kernels::CombineTask& task) const {
    const ConstView next_input =
        context_.arrays.state[sweep_.input].view().shifted(patch_.next_offset);
    field_rates(upcoming(task, slot::b, 6, next_input, 5));
    const Timed timed(space_, Kernel::combine);
    kernels::combine_fields(task, plan_.variables - slot::b, space_.field_rates);
  }

  /// From the state before this stage's own source to the sweep's output.
  [[nodiscard]] std::optional<Failure> finish(View start) const {
    if (sweep_.implicit == 0) return finish_explicit(start);
    if (plan_.run.problem->has_forcing()) start = forced(start, sweep_.implicit * context_.dt);
    const kernels::SolveTask task = solve_task(start);
    const auto failed = [&] {
      const Timed timed(space_, Kernel::implicit);
      return kernels::solve_implicit(task);
    }();
    return adopt(task, failed);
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
};

}  // namespace

TileResult fused_sweep(const SweepContext& context, const Patch& patch, Workspace& space) {
  return FusedSweep(context, patch, space).run();
}

}  // namespace relplasma
