#include "solver/tile_team.hpp"

#include <omp.h>

#include <algorithm>
#include <utility>

#include "kernels/charge_flux.hpp"
#include "parallel/communicator.hpp"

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
  constexpr std::array<Index, 3> fused{{{512, 1, 1}, {256, 14, 1}, {128, 8, 8}}};
  constexpr std::array<Index, 3> joint{{{512, 1, 1}, {128, 12, 1}, {128, 8, 8}}};
  const std::array<Index, 3> largest = plan.joint ? joint : fused;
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

Workspace make_workspace(const Plan& plan, const Index& size) {
  Workspace space;
  const int plugin =
      std::max({plan.joint ? kernels::charge_flux_scratch : 0, plan.run.fluid->scratch_arrays(),
                plan.run.maxwell->scratch_arrays()});
  const int joint = plan.joint ? 1 : 0;
  View fluxes;
  const std::array<std::pair<View*, int>, 12> parts{
      {{&space.start, plan.summed},
       {&space.field_rates, std::max(15, plan.variables)},
       {&space.plugin, plugin},
       {&space.rates, plan.summed},
       {&space.solution, plan.variables},
       {&space.excess, 3},
       {&space.plasma, 2},
       {&space.troubled, 1},
       {&fluxes, joint * 11 * plan.dimension()},
       {&space.totals, joint * 4},
       {&space.field_totals, joint * 4},
       {&space.resistivity, joint}}};
  int count = 0;
  for (const auto& part : parts) count += part.second;
  space.storage = Field({plan.dimension(), size, plan.domain.ghosts, count, true});
  View next = space.storage.view();
  for (const auto& [view, variables] : parts) *view = std::exchange(next, next.from(variables));
  for (int axis = 0; axis < plan.dimension(); ++axis) {
    for (const int s : {0, 1})
      space.flux[s][axis] =
          plan.joint ? fluxes.from(11 * axis + 5 * s) : space.field_rates.from(5 * axis);
    if (plan.joint) space.field_flux[axis] = fluxes.from(11 * axis + 10);
  }
  space.sums.resize(plan.schedule.sweeps.size());
  space.joint_sums.resize(plan.schedule.sweeps.size());
  space.upcoming.reserve((2 + plan.schedule.sweeps.size()) * plan.summed);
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
  const int useful = std::clamp(threads, 1, static_cast<int>(patches_.size()));
  for (int thread = 0; thread < useful; ++thread) spaces_.push_back(make_workspace(plan, size));
  cursors_ = std::vector<Cursor>(useful);
}

void TileTeam::run(int count, const void* work, void (*call)(const void*, int, Workspace&)) {
  const auto guarded = [&](int n, Workspace& space) {
    try {
      call(work, n, space);
    } catch (...) {
#pragma omp critical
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
#pragma omp parallel num_threads(threads)
  {
    [[maybe_unused]] const FlushDenormals flush;
    const int self = omp_get_thread_num();
    for (int turn = 0; turn < threads; ++turn) {
      const int owner = (self + turn) % threads;
      std::atomic<int>& next = cursors_[owner].next;
      const int end = first_of(owner + 1);
      while (next.load(std::memory_order_relaxed) < end) {
        if (const int n = next++; n < end) guarded(n, spaces_[self]);
      }
    }
  }
}

void TileTeam::rethrow() {
  world::together([&] {
    if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
  });
}

}  // namespace relplasma
