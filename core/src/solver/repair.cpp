#include "solver/repair.hpp"

#include <algorithm>

#include "kernels/boundary_faces.hpp"
#include "kernels/troubled.hpp"

namespace relplasma {
namespace {

// A neighbouring tile may be marking the cell for the next round; either value reads as unmarked.
double& shared(const Field& marks, const Patch& patch, const Index& cell) {
  return marks.view().shifted(patch.offset)(0, cell);
}

void lax_friedrichs(const Physics& physics, const ConstView& primitives, int s, const View& out,
                    int axis, const Index& face) {
  const double gamma = physics.species(s).gamma;
  const std::array<int, 5> turned{0, 1 + axis, 1 + (axis + 1) % 3, 1 + (axis + 2) % 3, 4};
  FluidVector flux{};
  for (const int offset : {-1, 0}) {
    const auto w = [&](int n) {
      return primitives(slot::fluid(s) + turned[n], neighbour(face, axis, offset));
    };
    const Fluid fluid{w(0), {w(1), w(2), w(3)}, w(4)};
    const FluidVector f = physical_flux(fluid, gamma);
    const FluidVector u = conserved(fluid, gamma);
    for (int n = 0; n < 5; ++n) flux[n] += 0.5 * (offset < 0 ? f[n] + u[n] : f[n] - u[n]);
  }
  for (int n = 0; n < 5; ++n) out(turned[n], face) = flux[n];
}

}  // namespace

double Repair::mark_at(const Patch& patch, const Index& cell) const {
  const double& place = shared(marks_, patch, cell);
  double mark = 0;
#pragma omp atomic read
  mark = place;
  return mark;
}

void Repair::replace_fluxes(const Patch& patch, const ConstView& primitives, int s,
                            const std::array<View, 3>& flux) const {
  if (newest_[patch.number] == 0) return;
  const auto marked = [&](const Index& cell) {
    const double round = mark_at(patch, cell);
    return round > 0 && round <= round_;
  };
  for (int axis = 0; axis < plan_.dimension(); ++axis) {
    for_each_index({0, 0, 0}, patch.tile.faces(axis), [&](const Index& face) {
      if (marked(face) || marked(neighbour(face, axis, -1)))
        lax_friedrichs(plan_.physics(), primitives, s, flux[axis], axis, face);
    });
  }
}

void Repair::guard_boundaries(const Tile& tile, const ConstView& primitives, int s,
                              const std::array<View, 3>& flux) const {
  if (!plan_.has_boundary(Boundary::problem) && !plan_.has_boundary(Boundary::absorbing)) return;
  const Boundaries& boundaries = plan_.domain.boundaries;
  for_each_boundary_face(tile, boundaries, [&](int axis, int side, const Index& face) {
    const Boundary kind = boundaries[axis][side];
    if ((kind == Boundary::problem || kind == Boundary::absorbing) &&
        kernels::is_strong_jump(primitives, axis, face)) {
      lax_friedrichs(plan_.physics(), primitives, s, flux[axis], axis, face);
    }
  });
}

bool Repair::flag_neighbours(const Patch& patch, const View& troubled) const {
  if (!needs_redo(patch)) return false;
  for_each_cell(patch.tile, [&](const Index& cell) {
    for (int axis = 0; axis < plan_.dimension(); ++axis) {
      for (const int step : {-1, 1}) {
        if (mark_at(patch, neighbour(cell, axis, step)) == round_) troubled(0, cell) = 1;
      }
    }
  });
  return true;
}

int Repair::mark(const Patch& patch, const View& troubled) const {
  int count = 0;
  for_each_cell(patch.tile, [&](const Index& cell) {
    if (troubled(0, cell) == 0) return;
    troubled(0, cell) = 0;
    if (mark_at(patch, cell) != 0) return;
    double& place = shared(marks_, patch, cell);
#pragma omp atomic write
    place = round_ + 1;
    ++count;
  });
  return count;
}

void Repair::next_round(Halo& halo) {
  first_new_ = round_ + 1;
  widen_round(halo);
}

void Repair::widen_round(Halo& halo) {
  halo.exchange(marks_.view(), 1);
  ++round_;
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    const Timed timed(space, Kernel::repair);
    Box around{{0, 0, 0}, patch.tile.cells};
    for (int axis = 0; axis < plan_.dimension(); ++axis) {
      --around.begin[axis];
      ++around.end[axis];
    }
    const ConstView marks = marks_.view().shifted(patch.offset);
    double newest = 0;
    for_each_index(around.begin, around.end, [&](const Index& cell) {
      if (marks(0, cell) != 0) newest = std::max(newest, marks(0, cell));
    });
    newest_[patch.number] = static_cast<int>(newest);
  });
}

void Repair::clear() {
  if (round_ == 0) return;
  marks_.clear();
  std::ranges::fill(newest_, 0);
  round_ = 0;
  first_new_ = 1;
}

}  // namespace relplasma
