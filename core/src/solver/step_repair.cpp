#include "solver/step_repair.hpp"

#include <atomic>

#include "kernels/troubled.hpp"
#include "parallel/communicator.hpp"

namespace relplasma {

template <class Mark>
std::int64_t StepRepair::count(const Mark& mark) {
  std::atomic<std::int64_t> marked = 0;
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    const Timed timed(space, Kernel::repair);
    if (const int more = mark(patch, space)) marked += more;
  });
  auto total = static_cast<double>(marked);
  world::sum({&total, 1});
  return static_cast<std::int64_t>(total);
}

std::int64_t StepRepair::mark_jumps(const ConstView& primitives) {
  const std::int64_t marked = count([&](const Patch& patch, Workspace& space) {
    const bool found =
        kernels::find_strong_jumps(patch.tile, primitives.shifted(patch.offset), space.troubled);
    return found ? repair_.mark(patch, space.troubled) : 0;
  });
  if (marked > 0) repair_.next_round(halo_);
  return marked;
}

std::int64_t StepRepair::mark_failures(std::span<const TileResult> results) {
  const std::int64_t marked = count([&](const Patch& patch, Workspace& space) {
    const std::vector<Index>& cells = results[patch.number].failed_cells;
    for (const Index& cell : cells) space.troubled(0, cell) = 1;
    return cells.empty() ? 0 : repair_.mark(patch, space.troubled);
  });
  return marked > 0 ? marked + spread() : 0;
}

std::int64_t StepRepair::spread() {
  repair_.next_round(halo_);
  const std::int64_t marked = count([&](const Patch& patch, Workspace& space) {
    return repair_.flag_neighbours(patch, space.troubled) ? repair_.mark(patch, space.troubled) : 0;
  });
  repair_.widen_round(halo_);
  return marked;
}

}  // namespace relplasma
