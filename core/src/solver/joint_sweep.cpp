#include <algorithm>
#include <utility>

#include "kernels/charge_flux.hpp"
#include "kernels/source.hpp"
#include "kernels/totals.hpp"
#include "kernels/troubled.hpp"
#include "solver/outside.hpp"
#include "solver/tile_sweep.hpp"

namespace relplasma {
namespace {

class JointSweep : TileSweep {
 public:
  using TileSweep::TileSweep;

  TileResult run() {
    if (sweep_.input < 0) return start_step();
    find_fluxes();
    const bool checks =
        plan_.run.settings.robustness.repair && (!plan_.repairs_steps() || sweep_.index == 1);
    // The tile will be redone, so the rest would be wasted.
    if (const int marked = checks && find_drained() ? mark_troubled() : 0) return {marked};

    // The last stage is summed straight into the new state.
    const View start = sweep_.last ? array(sweep_.output) : space_.start;
    const auto all = sums(start);
    advance(all);
    if (const int marked =
            checks && context_.wary && flag_inadmissible(start) ? mark_troubled() : 0)
      return {marked};
    return finish(start, all.subspan(1));
  }

 private:
  [[nodiscard]] bool has_totals() const { return plan_.totals >= 0; }
  [[nodiscard]] ConstView background() const { return context_.background.on(patch_); }

  [[nodiscard]] std::span<const kernels::JointSum> sums(const View& start) const {
    if (has_totals() &&
        std::ranges::any_of(sweep_.sums, [](const auto& sum) { return sum.base == 0; })) {
      const Timed timed(space_, Kernel::totals);
      kernels::open_totals(plan_.physics().kappa, cells_, array(0), plan_.totals, space_.totals);
    }
    for (std::size_t n = 0; n < sweep_.sums.size(); ++n) {
      const Sweep::Sum& sum = sweep_.sums[n];
      const ConstView base = array(sum.base);
      space_.joint_sums[n] = {
          base, sum.base == 0 || !has_totals() ? ConstView(space_.totals) : base.from(plan_.totals),
          sum.out < 0 ? start : array(sum.out), context_.dt * sum.transport, sum.ahead};
    }
    return {space_.joint_sums.data(), sweep_.sums.size()};
  }

  /// An implicit first stage has no transport, but its source starts the later sums.
  [[nodiscard]] TileResult start_step() const {
    if (sweep_.implicit == 0) return {0, finish_explicit(array(0))};
    const auto all = sums(space_.start);
    for (const kernels::JointSum& sum : all) {
      kernels::assign(cells_, plan_.transported, sum.out, 1, sum.base);
      if (has_totals()) kernels::assign(cells_, 4, sum.out.from(plan_.totals), 1, sum.base_totals);
    }
    return finish(space_.start, all.subspan(1));
  }

  /// Half of what the sums will touch, for each species' fluxes to fetch.
  [[nodiscard]] Upcoming upcoming(int half) const {
    std::vector<const double*>& arrays = space_.upcoming;
    arrays.clear();
    const auto add = [&](int number, int variables) {
      for (int v = half; v < variables; v += 2) arrays.push_back(array(number).at(v, 0, 0, 0));
    };
    if (half == 0) {
      for (int v = slot::electron; v < plan_.variables; ++v)
        arrays.push_back(array(sweep_.input).at(v, 0, 0, 0));
    } else {
      const ConstView next = context_.arrays.state[sweep_.input].view().shifted(patch_.next_offset);
      for (int v = 0; v < slot::electron; ++v) arrays.push_back(next.at(v, 0, 0, 0));
    }
    if (sweep_.sums[0].base != sweep_.output) add(sweep_.sums[0].base, plan_.variables);
    add(sweep_.output, sweep_.sums[0].base == sweep_.output ? plan_.summed : plan_.variables);
    for (const Sweep::Sum& sum : std::span(sweep_.sums).subspan(1)) add(sum.out, plan_.summed);
    return arrays;
  }

  void find_fluxes() const {
    const ConstView primitives = array(sweep_.input);
    for (const int s : {0, 1}) fluid_fluxes(s, space_.flux[s], upcoming(s));
    if (plan_.run.settings.scheme.charge_flux && plan_.physics().opposite_charges()) {
      const Timed timed(space_, Kernel::charge_flux);
      kernels::match_charge_flux(
          {tile_, plan_.physics(), plan_.face_stencil(), plan_.domain.boundaries, primitives,
           background(), plan_.external_in(primitives), space_.plugin},
          space_.flux);
    }
    for (const int s : {0, 1}) settle_fluxes(s, space_.flux[s]);
  }

  [[nodiscard]] bool find_drained() const {
    const Timed timed(space_, Kernel::repair);
    return kernels::find_drained(plan_.physics(), tile_, array(sweep_.input), space_.flux,
                                 context_.dt, space_.troubled);
  }

  /// Adds all that is explicit to the sums.
  void advance(std::span<const kernels::JointSum> all) const {
    const ConstView primitives = array(sweep_.input);
    kernels::clear(cells_, plan_.transported - plan_.maxwell_end(),
                   space_.field_rates.from(plan_.maxwell_end() - slot::b));
    field_rates({});
    if (has_totals()) {
      const Timed timed(space_, Kernel::totals);
      kernels::field_fluxes(tile_, plan_.physics().kappa, plan_.face_stencil(), primitives,
                            plan_.totals, space_.flux, space_.field_flux);
      if (!plan_.periodic())
        shares_[Ledger::outflow] +=
            transport_span() * boundary_outflow(plan_, tile_, space_.field_flux, 0);
    }
    {
      const Timed timed(space_, Kernel::combine);
      kernels::add_transport({tile_, space_.flux, space_.field_flux, space_.field_rates,
                              plan_.transported, plan_.totals},
                             all);
    }
    const Timed timed(space_, Kernel::source);
    const double time = context_.time + sweep_.input_transport_time * context_.dt;
    if (set_outside_rates(plan_, tile_, time, primitives, transport_span(), shares_, space_)) {
      for (const kernels::JointSum& sum : all)
        kernels::add(cells_, plan_.summed, sum.out, sum.transport, space_.rates);
    }
    if (sweep_.input_implicit == 0) add_explicit_source(primitives, all);
  }

  void add_explicit_source(const ConstView& primitives,
                           std::span<const kernels::JointSum> all) const {
    if (std::ranges::all_of(sweep_.sums, [](const auto& sum) { return sum.source == 0; })) return;
    kernels::clear(cells_, plan_.summed, space_.rates);
    const double time = context_.time + sweep_.input_source_time * context_.dt;
    kernels::add_source(plan_.physics(), cells_, primitives, space_.rates,
                        context_.resistivity.on(patch_, time, primitives, space_));
    if (has_totals() && background().data != nullptr) {
      kernels::push_on_charge(cells_, primitives, background(),
                              space_.rates.from(plan_.totals + 1));
    }
    for (std::size_t n = 0; n < all.size(); ++n) {
      kernels::add(cells_, plan_.summed, all[n].out, context_.dt * sweep_.sums[n].source,
                   space_.rates);
    }
  }

  [[nodiscard]] TileResult finish(const ConstView& start,
                                  std::span<const kernels::JointSum> later) const {
    // The totals give their remainder to the fluids in a solve, even in one with no source.
    const bool solves = sweep_.implicit > 0 || has_totals();
    TileResult result{0, solves ? solve(start, later) : finish_explicit(start)};
    if (!result.failure) return result;
    if (!solves || sweep_.last) static_cast<void>(flag_inadmissible(start));
    for_each_cell(tile_, [&](const Index& cell) {
      if (std::exchange(space_.troubled(0, cell), 0) != 0) result.failed_cells.push_back(cell);
    });
    return result;
  }

  [[nodiscard]] std::optional<Failure> solve(const ConstView& start,
                                             std::span<const kernels::JointSum> later) const {
    kernels::SolveTask task = solve_task(start);
    task.totals = plan_.totals;
    task.troubled = space_.troubled;
    if (has_totals()) task.background = background();
    if (sweep_.implicit > 0 && !later.empty()) task.source = space_.rates;
    std::optional<kernels::FailedCell> failed;
    {
      const Timed timed(space_, Kernel::implicit);
      const double time = context_.time + sweep_.source_time * context_.dt;
      const Resistivity& resistivity = context_.resistivity;
      if (task.tau > 0)
        task.resistivity =
            resistivity.on(patch_, time, sweep_.input < 0 ? View{} : array(sweep_.input), space_);
      failed = kernels::solve_implicit(task);
      if (resistivity.follow_current(tile_, time, task, space_)) {
        kernels::clear(cells_, 1, space_.troubled);
        failed = kernels::solve_implicit(task);
      }
    }
    if (task.source.data != nullptr) {
      const Timed timed(space_, Kernel::combine);
      kernels::add_solved(cells_, task.source, task.background.data != nullptr ? plan_.totals : -1,
                          later);
    }
    return adopt(task, failed);
  }
};

}  // namespace

TileResult joint_sweep(const SweepContext& context, const Patch& patch, Workspace& space) {
  return JointSweep(context, patch, space).run();
}

}  // namespace relplasma
