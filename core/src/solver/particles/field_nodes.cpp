#include "solver/particles/field_nodes.hpp"

#include <cmath>

#include "parallel/memory.hpp"

namespace relplasma {
namespace {

// Of B, in the frame where E is along it.
double strength_of(const Vec3& e, const Vec3& b) {
  const double e_dot_b = dot(e, b), excess = (dot(b, b) - dot(e, e)) / 2;
  return std::sqrt(excess + std::sqrt(excess * excess + e_dot_b * e_dot_b));
}

// Without its gradient.
[[gnu::always_inline]] inline kernels::FieldNode node_of(const State& state) {
  const Vec3 &e = state.e, &b = state.b;
  const Vec3 v = state.bulk_velocity();
  return {.e_rest = e + cross(v, b), .e_dot_b = dot(e, b), .b = b, .velocity = v};
}

}  // namespace

FieldNodes::FieldNodes(const Plan& plan, TileTeam& team, const Sides& sides)
    : plan_(plan),
      team_(team),
      box_(grown({{0, 0, 0}, plan.domain.cells}, plan.dimension(), ghosts)),
      known_(box_),
      lattice_{plan.dimension(), plan.domain.first, plan.domain.cells} {
  const Mesh& mesh = plan.domain.mesh;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    for (int cell = box_.begin[axis]; cell < box_.end[axis]; ++cell) {
      const double centre = plan.domain.first[axis] + cell + 0.5;
      const bool outermost = cell == box_.begin[axis] || cell == box_.end[axis] - 1;
      per_distance_[axis].push_back(
          outermost ? 0
                    : 1 / (mesh.coordinate(axis, centre + 1) - mesh.coordinate(axis, centre - 1)));
    }
    lattice_.centres[axis] = Ruler(mesh, axis, 0.5, plan.grid().stretched(axis));
    lattice_.strides[axis] =
        static_cast<std::ptrdiff_t>(box_.place(neighbour(box_.begin, axis, 1)));
  }
  for (const auto& side : sides) {
    const int axis = side->axis(), first = plan.domain.first[axis];
    sides_[axis][side->end()] = side.get();
    known_.begin[axis] = std::max(known_.begin[axis], -first);
    known_.end[axis] = std::min(known_.end[axis], mesh.cells[axis] - first);
  }
  for (auto& level : levels_) {
    level.reserve(box_.size());
    prefer_huge_pages(level.data(), box_.size() * sizeof(kernels::FieldNode));
    level.resize(box_.size());
  }
  strengths_.resize(box_.size());
}

kernels::FieldNode FieldNodes::beyond_sides(const ConstView& primitives, const Index& place) const {
  const Domain& domain = plan_.domain;
  Index cell = place;
  std::array<const Side*, 3> walls{};
  for (int axis = 0; axis < plan_.dimension(); ++axis) {
    const int first = known_.begin[axis], end = known_.end[axis];
    if (place[axis] >= first && place[axis] < end) continue;
    const Side* side = sides_[axis][place[axis] < first ? 0 : 1];
    if (side->reflects(domain.mesh.center(domain.in_mesh(place)))) {
      walls[axis] = side;
      cell[axis] = 2 * (place[axis] < first ? first : end) - 1 - place[axis];
    }
    cell[axis] = std::clamp(cell[axis], first, end - 1);
  }
  kernels::FieldNode node = node_of(state_at(primitives, cell));
  // A particle goes a little beyond a wall before it is put back. So the normal E must turn round
  // there, or each bounce would add energy. At a conductor the tangential E vanishes too.
  for (int axis = 0; axis < 3; ++axis) {
    if (walls[axis] == nullptr) continue;
    const bool conductor = walls[axis]->traits().closed;
    node.e_dot_b = -node.e_dot_b;
    for (int k = 0; k < 3; ++k) {
      const double polar = conductor || k == axis ? -1 : 1;
      node.e_rest[k] *= polar;
      node.velocity[k] *= polar;
      node.b[k] *= -polar;
    }
  }
  return node;
}

void FieldNodes::advance(const ConstView& primitives) {
  std::swap(levels_[0], levels_[1]);
  kernels::FieldNode* nodes = levels_[1].data();
  for (const int n : {0, 1}) lattice_.levels[n] = &levels_[n][box_.place({0, 0, 0})];
  const auto for_each_row = [&](const Box& box, const auto& visit) {
    for_each_in_box(team_, {box.begin, {box.begin[0] + 1, box.end[1], box.end[2]}},
                    [&](const Index& first) { visit(first, box.end[0]); });
  };
  for_each_row(box_, [&](Index place, int end) {
    for (double* strength = &strengths_[box_.place(place)]; place[0] < end; ++place[0]) {
      if (known_.contains(place)) {
        *strength++ = strength_of(vector_at(primitives.from(slot::e), place),
                                  vector_at(primitives.from(slot::b), place));
      } else {
        const kernels::FieldNode node = beyond_sides(primitives, place);
        *strength++ = strength_of(node.e_rest - cross(node.velocity, node.b), node.b);
      }
    }
  });
  for_each_row(grown(box_, plan_.dimension(), -1), [&](Index place, int end) {
    for (std::size_t n = box_.place(place); place[0] < end; ++place[0], ++n) {
      kernels::FieldNode& node = nodes[n];
      if (known_.contains(place)) {
        node = node_of(state_at(primitives, place));
      } else {
        node = beyond_sides(primitives, place);
      }
      for (int axis = 0; axis < plan_.dimension(); ++axis) {
        const std::ptrdiff_t next = lattice_.strides[axis];
        node.gradient[axis] = (strengths_[n + next] - strengths_[n - next]) *
                              per_distance_[axis][place[axis] - box_.begin[axis]];
      }
    }
  });
}

}  // namespace relplasma
