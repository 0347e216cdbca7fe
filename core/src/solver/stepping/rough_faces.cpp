#include "solver/stepping/rough_faces.hpp"

#include <algorithm>

#include "kernels/fluid/troubled.hpp"

namespace relplasma {
namespace {

constexpr Index block{16, 6, 4};

Index block_of(const Index& c) { return {c[0] / block[0], c[1] / block[1], c[2] / block[2]}; }

void enclose(Box& box, const Box& other) {
  if (box.size() == 0) box = other;
  for (int axis = 0; axis < 3; ++axis) {
    box.begin[axis] = std::min(box.begin[axis], other.begin[axis]);
    box.end[axis] = std::max(box.end[axis], other.end[axis]);
  }
}

}  // namespace

RoughFaces::RoughFaces(const Tile& tile)
    : tile_(tile), faces_{{}, tile.cells}, blocks_{{}, plus(block_of(tile.cells), {1, 1, 1})} {
  for (int axis = 0; axis < tile.mesh.dimension; ++axis) ++faces_.end[axis];
  axes_.resize(faces_.size());
  parts_.reserve(blocks_.size());
}

void RoughFaces::add(int axis, const Index& face) {
  if (face[axis] < 0 || face[axis] > tile_.cells[axis]) return;
  axes_[faces_.place(face)] |= 1U << axis;
  const Index cell = neighbour(face, axis, face[axis] == tile_.cells[axis] ? -1 : 0);
  enclose(parts_[blocks_.place(block_of(cell))], {cell, plus(cell, {1, 1, 1})});
}

void RoughFaces::find(const Sides& sides, const Physics& physics, double dt,
                      const ConstView& primitives, const ConstView& lapse) {
  if (!parts_.empty()) std::ranges::fill(axes_, 0);
  parts_.assign(blocks_.size(), {});
  for (int axis = 0; axis < tile_.mesh.dimension; ++axis) {
    kernels::for_each_steep_face(tile_, physics, dt, primitives, lapse, axis,
                                 [&](const Index& face) {
                                   for (const int step : {-1, 0, 1})
                                     add(axis, neighbour(face, axis, step));
                                 });
  }
  for (const auto& side : sides) {
    const int axis = side->axis();
    for (int n = 0; n < side->traits().rough_faces; ++n) {
      for_each_face_at(tile_, axis, side->end() == 0 ? n : tile_.mesh.cells[axis] - n,
                       [&](const Index& face) { add(axis, face); });
    }
  }
  std::erase_if(parts_, [](const Box& part) { return part.size() == 0; });

  // Each part repeats work at its edges, so one large part may be cheaper than many.
  const auto cost = [&](Box part) {
    for (int axis = 0; axis < tile_.mesh.dimension; ++axis) part.end[axis] += axis == 0 ? 8 : 2;
    return part.size();
  };
  Box all{};
  std::size_t apart = 0;
  for (const Box& part : parts_) {
    enclose(all, part);
    apart += cost(part);
  }
  if (apart > cost(all)) parts_.assign(1, all);
}

void RoughFaces::copy(const Box& part, const kernels::FluidFluxes& from,
                      const kernels::FluidFluxes& to) const {
  for (int axis = 0; axis < tile_.mesh.dimension; ++axis) {
    const Index end = neighbour(part.end, axis, 1);
    const auto is_rough = [axis](std::uint8_t axes) { return (axes >> axis & 1U) != 0; };
    for_each_index({0, part.begin[1], part.begin[2]}, {1, end[1], end[2]}, [&](const Index& row) {
      const std::uint8_t* const marks = &axes_[faces_.place(row)];
      for (const std::uint8_t* next = marks + part.begin[0]; next != marks + end[0];) {
        const std::uint8_t* const first = std::find_if(next, marks + end[0], is_rough);
        next = std::find_if_not(first, marks + end[0], is_rough);
        for (int n = 0; n < 10 && first != next; ++n) {
          std::copy_n(&from[n / 5][axis](n % 5, row) + (first - marks), next - first,
                      &to[n / 5][axis](n % 5, row) + (first - marks));
        }
      }
    });
  }
}

}  // namespace relplasma
