#include "solver/repair.hpp"

#include <atomic>

namespace relplasma {
namespace {

// A neighbouring tile may be marking the cell for the next round; either value reads as unmarked.
std::atomic_ref<double> shared(const Field& marks, const Patch& patch, const Index& cell) {
  return std::atomic_ref(marks.view().shifted(patch.offset)(0, cell));
}

void lax_friedrichs(const FluxTask& task, int axis, const Index& face) {
  const std::array<int, 5> turned{0, 1 + axis, 1 + (axis + 1) % 3, 1 + (axis + 2) % 3, 4};
  FluidVector flux{};
  for (const int offset : {-1, 0}) {
    const auto w = [&](int n) { return task.primitives(turned[n], neighbour(face, axis, offset)); };
    const Fluid fluid{w(0), {w(1), w(2), w(3)}, w(4)};
    const FluidVector f = physical_flux(fluid, task.gamma);
    const FluidVector u = conserved(fluid, task.gamma);
    for (int n = 0; n < 5; ++n) flux[n] += 0.5 * (offset < 0 ? f[n] + u[n] : f[n] - u[n]);
  }
  for (int n = 0; n < 5; ++n) task.flux[axis](turned[n], face) = flux[n];
}

}  // namespace

double Repair::mark_at(const Patch& patch, const Index& cell) const {
  return shared(marks_, patch, cell).load(std::memory_order_relaxed);
}

bool Repair::needs_redo(const Patch& patch) const {
  Index begin{0, 0, 0};
  Index end = patch.tile.cells;
  for (int axis = 0; axis < plan_.dimension(); ++axis) {
    --begin[axis];
    ++end[axis];
  }
  bool found = false;
  for_each_index(begin, end, [&](const Index& cell) { found |= mark_at(patch, cell) == round_; });
  return found;
}

void Repair::replace_fluxes(const Patch& patch, const FluxTask& task) const {
  const auto marked = [&](const Index& cell) {
    const double round = mark_at(patch, cell);
    return round > 0 && round <= round_;
  };
  for (int axis = 0; axis < plan_.dimension(); ++axis) {
    for_each_index({0, 0, 0}, patch.tile.faces(axis), [&](const Index& face) {
      if (marked(face) || marked(neighbour(face, axis, -1))) lax_friedrichs(task, axis, face);
    });
  }
}

int Repair::mark(const Patch& patch, const View& troubled) const {
  int count = 0;
  for_each_cell(patch.tile, [&](const Index& cell) {
    if (troubled(0, cell) == 0) return;
    troubled(0, cell) = 0;
    if (mark_at(patch, cell) != 0) return;
    shared(marks_, patch, cell).store(round_ + 1, std::memory_order_relaxed);
    ++count;
  });
  return count;
}

void Repair::next_round(Halo& halo) {
  halo.exchange(marks_.view(), 1);
  ++round_;
}

void Repair::clear() {
  if (round_ > 0) marks_.clear();
  round_ = 0;
}

}  // namespace relplasma
