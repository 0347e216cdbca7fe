#include "solver/joint_rows.hpp"

#include <algorithm>
#include <utility>

#include "kernels/source.hpp"
#include "kernels/totals.hpp"
#include "solver/outside.hpp"

namespace relplasma {
namespace {

class Rows : TileSweep {
 public:
  /// `rows` start at `first` in their tile.
  Rows(const SweepContext& context, const Patch& rows, Workspace& space, const Index& first)
      : TileSweep(context, rows, space), first_(first) {}

  void run(TileResult& result) const {
    // The last stage is summed straight into the new state.
    const View start = sweep_.last ? array(sweep_.output) : space_.start;
    const auto all = sums(start);
    if (sweep_.input < 0) {
      copy_state(all);
    } else {
      advance(all);
    }
    if (context_.wary && plan_.run.settings.robustness.repair && flag_inadmissible(start))
      result.marked += mark_troubled();
    // The tile will be redone, so the rest would be wasted.
    if (result.marked > 0) return;

    // The totals give their remainder to the fluids in a solve, even in one with no source.
    const bool solves = sweep_.implicit > 0 || has_totals();
    const std::optional<Failure> failure =
        solves ? solve(start, all.subspan(1)) : finish_explicit(start);
    if (!failure) return;
    if (!result.failure) result.failure = failure;
    if (!solves || sweep_.last) static_cast<void>(flag_inadmissible(start));
    for_each_cell(tile_, [&](const Index& cell) {
      if (std::exchange(space_.troubled(0, cell), 0) != 0)
        result.failed_cells.push_back(plus(first_, cell));
    });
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
  void copy_state(std::span<const kernels::JointSum> all) const {
    for (const kernels::JointSum& sum : all) {
      kernels::assign(cells_, plan_.transported, sum.out, 1, sum.base);
      if (has_totals()) kernels::assign(cells_, 4, sum.out.from(plan_.totals), 1, sum.base_totals);
    }
  }

  /// What the sums of the next rows will write.
  [[nodiscard]] Upcoming upcoming() const {
    std::vector<const double*>& arrays = space_.upcoming;
    arrays.clear();
    for (const Sweep::Sum& sum : sweep_.sums) {
      const ConstView next =
          context_.arrays.state[sum.out < 0 ? sweep_.output : sum.out].view().shifted(
              patch_.next_offset);
      for (int v = 0; v < plan_.summed; ++v) arrays.push_back(next.at(v, 0, 0, 0));
    }
    return arrays;
  }

  /// Adds all that is explicit to the sums.
  void advance(std::span<const kernels::JointSum> all) const {
    const ConstView primitives = array(sweep_.input);
    {
      const Timed timed(space_, Kernel::combine);
      const auto own = [&](const kernels::FaceFluxes& flux) {
        kernels::FaceFluxes shifted;
        for (int axis = 0; axis < plan_.dimension(); ++axis)
          shifted[axis] = flux[axis].shifted(first_);
        return shifted;
      };
      kernels::add_transport({tile_,
                              {own(space_.flux[0]), own(space_.flux[1])},
                              own(space_.field_flux),
                              space_.field_totals.shifted(first_),
                              space_.field_rates.shifted(first_),
                              plan_.transported,
                              plan_.totals},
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
    kernels::add_source({plan_.physics(), cells_, primitives, space_.rates,
                         context_.resistivity.on(patch_, time, primitives, space_),
                         plan_.run.settings.electron_heat_share,
                         has_totals() ? space_.rates.from(plan_.totals + 1) : View{}, background(),
                         gauss_share()});
    for (std::size_t n = 0; n < all.size(); ++n) {
      kernels::add(cells_, plan_.summed, all[n].out, context_.dt * sweep_.sums[n].source,
                   space_.rates);
    }
  }

  [[nodiscard]] std::optional<Failure> solve(const ConstView& start,
                                             std::span<const kernels::JointSum> later) const {
    kernels::SolveTask task = solve_task(start);
    task.totals = plan_.totals;
    task.troubled = space_.troubled;
    task.upcoming = upcoming();
    task.upcoming_strides = array(0);
    if (has_totals()) {
      task.background = background();
      task.gauss_share = gauss_share();
    }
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
      kernels::add_solved(cells_, task.source, plan_.totals, later);
    }
    return adopt(task, failed);
  }

  Index first_;
};

}  // namespace

TileResult finish_rows(const SweepContext& context, const Patch& patch, Workspace& space) {
  constexpr int cells_at_once = 256;
  const auto [nx, ny, nz] = patch.tile.cells;
  const int most = std::max(1, cells_at_once / nx);
  TileResult result;
  for (int k = 0; k < nz; ++k) {
    for (int j = 0; j < ny; j += most) {
      const Index first{0, j, k};
      const Index next = j + most < ny ? Index{0, j + most, k} : Index{0, 0, k + 1};
      const Patch rows{
          {patch.tile.mesh, patch.tile.in_mesh(first), {nx, std::min(most, ny - j), 1}},
          plus(patch.offset, first),
          next[2] < nz ? plus(patch.offset, next) : patch.next_offset,
          patch.number};
      Rows(context, rows, space, first).run(result);
    }
  }
  return result;
}

}  // namespace relplasma
