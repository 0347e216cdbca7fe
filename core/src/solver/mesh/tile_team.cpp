#include "solver/mesh/tile_team.hpp"

#include <algorithm>
#include <mutex>
#include <utility>

#include "kernels/field/curved_field.hpp"
#include "kernels/fluid/charge_flux.hpp"
#include "kernels/fluid/heat_sharing.hpp"
#include "parallel/communicator.hpp"
#include "parallel/thread_pool.hpp"

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace relplasma {
namespace {

// The tails of waves decay into denormal numbers, which many processors handle slowly.
class FlushDenormals {
#if defined(__x86_64__)
 public:
  FlushDenormals() { _mm_setcsr(saved_ | 0x8040U); }
  ~FlushDenormals() { _mm_setcsr(saved_); }

 private:
  unsigned saved_ = _mm_getcsr();
#endif
};

int ceiling(int count, int unit) { return (count + unit - 1) / unit; }

// Where tiles begin and end along an axis. They are nearly equal and, where there are several, a
// multiple of 4, which threads share evenly. Along x they are whole cache lines, so that the last
// vector of a row never reaches into another tile.
std::vector<int> tile_edges(const Plan& plan, int axis) {
  // Measured: larger tiles leave the L2 cache, and smaller ones repeat more work at their edges.
  constexpr std::array<Index, 3> largest{{{512, 1, 1}, {256, 14, 1}, {128, 8, 8}}};
  const Domain& domain = plan.domain;
  const int cells = domain.cells[axis];
  const int unit = axis == 0 ? row_padding + 1 : 1;
  int count = ceiling(cells, largest[domain.mesh.dimension - 1][axis]);
  if (count > 4 && axis == domain.mesh.dimension - 1) count = 4 * ceiling(count, 4);
  std::vector<int> edges;
  for (std::int64_t n = 0; n < count; ++n)
    edges.push_back(unit * static_cast<int>(n * ceiling(cells, unit) / count));
  edges.push_back(cells);
  return edges;
}

int rows_at_once(const Index& tile) {
  constexpr int most_cells = 384;
  return std::clamp(most_cells / tile[0], 1, tile[1]);
}

Field divide(Field::Shape shape, const std::vector<std::pair<View*, int>>& parts) {
  for (const auto& part : parts) shape.variables += part.second;
  Field storage(shape);
  View next = storage.view();
  for (const auto& [view, variables] : parts) *view = std::exchange(next, next.from(variables));
  return storage;
}

Workspace make_workspace(const Plan& plan, const Index& size) {
  Workspace space;
  const int scratch = std::max(
      {kernels::charge_flux_scratch,
       plan.run.settings.electron_heating.on() ? kernels::adiabat::faces(plan.dimension()) : 0,
       plan.run.fluid->scratch_arrays(), plan.run.maxwell->scratch_arrays(),
       plan.curved() ? kernels::curved_field_scratch : slot::extra});
  std::vector<std::pair<View*, int>> parts{{&space.scratch, scratch}};
  for (int axis = 0; axis < plan.dimension(); ++axis) {
    for (const int s : {0, 1}) parts.emplace_back(&space.flux[s][axis], 5);
    parts.emplace_back(&space.debt_flux[axis], 1);
  }
  parts.insert(parts.end(), {{&space.field_rates, plan.maxwell_end()},
                             {&space.excess, 3},
                             {&space.plasma, 2},
                             {&space.resistivity, 1},
                             {&space.troubled, 1}});
  for (int axis = 0; axis < plan.dimension() && plan.scheme().flux_once; ++axis) {
    for (const int s : {0, 1}) parts.emplace_back(&space.costly_flux[s][axis], 5);
  }
  if (plan.curved()) parts.emplace_back(&space.field_totals, 4);
  if (plan.scheme().charge_flux && !plan.periodic()) parts.emplace_back(&space.drift, plan.summed);
  space.tile_storage = divide({plan.dimension(), size, plan.domain.ghosts, 0, true}, parts);

  parts = {{&space.opened, 4}, {&space.failed, 1}};
  for (View* view : {&space.transport, &space.held, &space.start, &space.solved, &space.solution,
                     &space.outside, &space.one_source, &space.input_source, &space.forcing}) {
    parts.emplace_back(view, plan.summed);
  }
  if (plan.curved()) parts.emplace_back(&space.repaired, plan.tracers() + slot::extra + 1);
  space.row_storage = divide({2, {size[0], rows_at_once(size), 1}}, parts);
  if (plan.curved()) space.repaired = space.repaired.from(plan.tracers());
  space.near_marks = {plan.dimension(), size};
  space.sums.resize(plan.schedule.stages.size() + 1);
  space.upcoming.reserve((2 + space.sums.size()) * plan.summed);
  return space;
}

}  // namespace

TileTeam::TileTeam(const Plan& plan, int threads) {
  const Domain& domain = plan.domain;
  const std::array edges{tile_edges(plan, 0), tile_edges(plan, 1), tile_edges(plan, 2)};
  const auto count = [&](int axis) { return static_cast<int>(edges[axis].size()) - 1; };
  Index size{1, 1, 1};
  for_each_index({0, 0, 0}, {count(0), count(1), count(2)}, [&](const Index& place) {
    Patch patch{.tile = {.mesh = domain.mesh}, .number = static_cast<int>(patches_.size())};
    for (int axis = 0; axis < 3; ++axis) {
      patch.offset[axis] = edges[axis][place[axis]];
      patch.tile.first[axis] = domain.first[axis] + patch.offset[axis];
      patch.tile.cells[axis] = edges[axis][place[axis] + 1] - patch.offset[axis];
      size[axis] = std::max(size[axis], patch.tile.cells[axis]);
    }
    patch.next_offset = patch.offset;
    if (!patches_.empty()) patches_.back().next_offset = patch.offset;
    patches_.push_back(patch);
  });
  rows_ = rows_at_once(size);
  const int useful = std::clamp(threads, 1, static_cast<int>(patches_.size()));
  for (int thread = 0; thread < useful; ++thread) spaces_.push_back(make_workspace(plan, size));
  cursors_ = std::vector<Cursor>(useful);
}

void TileTeam::run(int count, const void* work, void (*call)(const void*, int, Workspace&)) {
  std::mutex failing;
  const auto guarded = [&](int n, Workspace& space) {
    try {
      call(work, n, space);
    } catch (...) {
      const std::lock_guard lock(failing);
      if (!error_ || n < error_item_) {
        error_ = std::current_exception();
        error_item_ = n;
      }
    }
  };
  const int threads = static_cast<int>(spaces_.size());
  if (threads == 1 || count <= 1) {
    [[maybe_unused]] const FlushDenormals flush;
    for (int n = 0; n < count; ++n) guarded(n, spaces_[0]);
    return;
  }
  // Each thread starts on its own stretch, which keeps its cache and memory near, then helps with
  // the others', which evens out slow cores and hard cells.
  const auto first_of = [&](int thread) {
    return static_cast<int>(std::int64_t{count} * thread / threads);
  };
  for (int thread = 0; thread < threads; ++thread) cursors_[thread].next = first_of(thread);
  const auto take_part = [&](int self) {
    [[maybe_unused]] const FlushDenormals flush;
    for (int turn = 0; turn < threads; ++turn) {
      const int owner = (self + turn) % threads;
      std::atomic<int>& next = cursors_[owner].next;
      const int end = first_of(owner + 1);
      while (next.load(std::memory_order_relaxed) < end) {
        if (const int n = next++; n < end) guarded(n, spaces_[self]);
      }
    }
  };
  run_with_helpers(threads, &take_part, [](const void* job, int self) {
    (*static_cast<decltype(&take_part)>(job))(self);
  });
}

void TileTeam::rethrow() {
  world::together([&] {
    if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
  });
}

}  // namespace relplasma
