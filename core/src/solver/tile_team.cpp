#include "solver/tile_team.hpp"

#include <omp.h>

#include <algorithm>
#include <cstdlib>
#include <utility>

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

// Tiles of equal size, as far as the block allows. Along x they are whole cache lines, so that the
// last vector of a row never reaches into another tile.
Index tile_size(const Domain& domain) {
  constexpr std::array<Index, 3> largest{{{512, 1, 1}, {256, 10, 1}, {64, 8, 8}}};
  Index most = largest[domain.mesh.dimension - 1];
  if (const char* t = std::getenv("TILE")) sscanf(t, "%d,%d,%d", &most[0], &most[1], &most[2]);
  Index size;
  for (int axis = 0; axis < 3; ++axis) {
    size[axis] = ceiling(domain.cells[axis], ceiling(domain.cells[axis], most[axis]));
  }
  size[0] = ceiling(size[0], row_padding + 1) * (row_padding + 1);
  return size;
}

Workspace make_workspace(const Plan& plan, const Index& size) {
  Workspace space;
  const int plugin =
      std::max({0, plan.run.fluid->scratch_arrays(), plan.run.maxwell->scratch_arrays()});
  const std::array<std::pair<View*, int>, 8> parts{
      {{&space.start, plan.variables},
       {&space.field_rates, std::max(15, plan.variables)},
       {&space.plugin, plugin},
       {&space.rates, plan.variables},
       {&space.solution, plan.variables},
       {&space.excess, 3},
       {&space.plasma, 2},
       {&space.troubled, 1}}};
  int count = 0;
  for (const auto& part : parts) count += part.second;
  space.storage = Field({plan.dimension(), size, plan.domain.ghosts, count, true});
  View next = space.storage.view();
  for (const auto& [view, variables] : parts) *view = std::exchange(next, next.from(variables));
  for (int axis = 0; axis < 3; ++axis) space.flux[axis] = space.field_rates.from(5 * axis);
  space.sums.resize(plan.schedule.sweeps.size());
  return space;
}

}  // namespace

TileTeam::TileTeam(const Plan& plan, int threads) {
  const Domain& domain = plan.domain;
  const Index size = tile_size(domain);
  const Index counts{ceiling(domain.cells[0], size[0]), ceiling(domain.cells[1], size[1]),
                     ceiling(domain.cells[2], size[2])};
  for_each_index({0, 0, 0}, counts, [&](const Index& place) {
    Patch patch{.tile = {.mesh = domain.mesh}, .number = static_cast<int>(patches_.size())};
    for (int axis = 0; axis < 3; ++axis) {
      patch.offset[axis] = place[axis] * size[axis];
      patch.tile.first[axis] = domain.first[axis] + patch.offset[axis];
      patch.tile.cells[axis] = std::min(size[axis], domain.cells[axis] - patch.offset[axis]);
    }
    patches_.push_back(patch);
  });
  const int useful = std::clamp(threads, 1, static_cast<int>(patches_.size()));
  for (int thread = 0; thread < useful; ++thread) spaces_.push_back(make_workspace(plan, size));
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
  if (threads == 1 || count == 1) {
    [[maybe_unused]] const FlushDenormals flush;
    for (int n = 0; n < count; ++n) guarded(n, spaces_[0]);
    return;
  }
#pragma omp parallel num_threads(threads)
  {
    [[maybe_unused]] const FlushDenormals flush;
    Workspace& space = spaces_[omp_get_thread_num()];
#pragma omp for schedule(static) nowait
    for (int n = 0; n < count; ++n) guarded(n, space);
  }
}

void TileTeam::rethrow() {
  world::together([&] {
    if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
  });
}

}  // namespace relplasma
