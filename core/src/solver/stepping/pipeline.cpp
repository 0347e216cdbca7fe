#include "solver/stepping/pipeline.hpp"

#include <algorithm>

#include "parallel/communicator.hpp"
#include "solver/stepping/body_cells.hpp"
#include "solver/stepping/fluxes.hpp"
#include "solver/stepping/heating.hpp"
#include "solver/stepping/rates.hpp"
#include "solver/stepping/solve.hpp"

namespace relplasma {
namespace {

template <class Visit>
void for_each_rows(const TileStage& tile, int count, const Visit& visit) {
  const auto [nx, ny, nz] = tile.cells();
  for (int k = 0; k < nz; ++k) {
    for (int j = 0; j < ny; j += count) {
      TileStage rows = tile.part({{0, j, k}, {nx, std::min(j + count, ny), k + 1}});
      const Index next = j + count < ny ? Index{0, j + count, k} : Index{0, 0, k + 1};
      if (next[2] < nz) rows.patch.next_offset = plus(tile.patch.offset, next);
      visit(rows);
    }
  }
}

}  // namespace

Pipeline::Outcome Pipeline::run(const StagePlan& stage, const StageContext& context, bool redo) {
  // An implicit first stage has no input, and the step's first state has its ghost cells already.
  const bool has_input = stage.input >= 0;
  const Attempt& attempt = context.attempt;
  const double time = attempt.time + stage.input_transport_time * attempt.dt;
  const Repair::Tests tests = context.repair.tests(stage, attempt.retry);
  body_.move_background(time);
  body_.move_matter(attempt.time + stage.sums[0].held * attempt.dt);
  if (!redo && &stage != plan_.schedule.stages.data())
    sides_.fill(context.arrays.state[stage.input].view(), time);
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    if (std::exchange(stale_[patch.number], 0) == 0 && redo) return;
    const TileStage tile{
        plan_, stage, context, space, ledger_.open(patch, stage.index), results_[patch.number] = {},
        patch};
    if (has_input) {
      find_rough_faces(tile);
      fluid_fluxes(tile);
      carry_along(tile);
      carry_adiabats(tile);
      maxwell_rates(tile);
    }
    context.tracers.follow(tile);
    for_each_rows(tile, team_.rows(), [&](const TileStage& rows) {
      if (has_input && rows.result.marked > 0 && !tests.sum) return probe_drain(rows);
      Sums sums(rows);
      if (has_input) {
        const ConstView forced = state_for_forces(rows);
        add_transport(rows, forced, sums);
        add_outside(rows, forced, sums);
        add_input_source(rows, sums);
      }
      add_forcing(rows, sums);
      const View start = sums.write_own();
      test_sum(rows, start);
      if (rows.result.marked > 0) return;  // the tile will be redone
      empty_body(rows, start);
      solve(rows, start, sums);
      impose_body(rows);
      if (!stage.last)
        halo_.wrap_tile(context.arrays.state[stage.output].view(), rows.patch, space);
      sums.write_later();
    });
  });
  return tally();
}

std::int64_t Pipeline::probe(const StagePlan& stage, const StageContext& context) {
  // The test of a sum needs the whole stage.
  const bool local = !context.repair.tests(stage, context.attempt.retry).sum;
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    TileResult& result = results_[patch.number];
    result.marked = 0;
    if (context.marks.new_near(patch).empty()) return;
    stale_[patch.number] = 1;
    if (!local) return;
    const TileStage tile{plan_, stage, context, space, {}, result, patch};
    space.near_marks.open();
    for (const Index& place : context.marks.new_near(patch)) {
      const Index cell = minus(place, patch.offset);
      space.near_marks.add(overlap(grown({cell, plus(cell, {1, 1, 1})}, plan_.dimension(), 1),
                                   {{0, 0, 0}, tile.cells()}));
    }
    space.near_marks.close();
    for (const Box& box : space.near_marks.parts()) {
      fluid_fluxes(tile.part(box));
      for_each_rows(tile.part(box), team_.rows(), probe_drain);
    }
  });
  return tally().marked;
}

void Pipeline::find_primitives(const ConstView& conserved, const View& primitives, double time) {
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    recover(plan_, patch.tile, conserved.shifted(patch.offset), primitives.shifted(patch.offset),
            space, results_[patch.number] = {});
    halo_.wrap_tile(primitives, patch, space);
  });
  body_.move_background(time);
  sides_.fill(primitives, time);
  if (tally().failed) throw SolutionError(first_failure(results_));
}

Pipeline::Outcome Pipeline::tally() {
  double marked = 0, failed = 0, rate = 0;
  for (const TileResult& result : results_) {
    marked += result.marked;
    failed += result.failure.empty() ? 0 : 1;
    rate = std::max(rate, result.source_rate);
  }
  std::array counts{marked, failed, rate, team_.holds_error() ? 1.0 : 0.0};
  world::sum(counts);
  if (counts[3] > 0) team_.rethrow();
  if (counts[2] > 0) world::max({&rate, 1});
  return {static_cast<std::int64_t>(counts[0]), counts[1] > 0, rate};
}

}  // namespace relplasma
