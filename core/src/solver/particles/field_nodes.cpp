#include "solver/particles/field_nodes.hpp"

#include <cmath>

namespace relplasma {

FieldNodes::FieldNodes(const Plan& plan, TileTeam& team, const Sides& sides)
    : plan_(plan),
      team_(team),
      box_(grown({{0, 0, 0}, plan.domain.cells}, plan.dimension(), ghosts)),
      lattice_{plan.dimension(), plan.domain.first, plan.domain.cells} {
  const Mesh& mesh = plan.domain.mesh;
  for (int axis = 0; axis < 3; ++axis) {
    for (int cell = box_.begin[axis]; cell < box_.end[axis]; ++cell)
      images_[axis].push_back({cell});
    if (axis >= mesh.dimension) continue;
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
  for (const auto& side : sides) set_images(*side);
  for (auto& level : levels_) level.resize(box_.size());
}

void FieldNodes::set_images(const Side& side) {
  const int axis = side.axis();
  const int cells = plan_.domain.mesh.cells[axis], first = plan_.domain.first[axis];
  const bool mirror = side.traits().is_symmetry;
  for (Image& image : images_[axis]) {
    const int place = first + image.cell;
    if (side.end() == 0 ? place >= 0 : place < cells) continue;
    const int opposite = 2 * side.end() * cells - 1 - place;
    image.cell = std::clamp(side.reflects_everywhere() ? opposite : place, 0, cells - 1) - first;
    for (int k = 0; k < 3 && side.reflects_everywhere(); ++k) {
      // At a conductor the tangential E vanishes, so that nothing drifts into it.
      image.e_signs[k] = (k == axis) == mirror ? -1 : 1;
      image.b_signs[k] = mirror && k != axis ? -1 : 1;
    }
    image.e_dot_b_sign = mirror ? -1 : 1;
  }
}

kernels::FieldNode FieldNodes::node_of(const ConstView& primitives, const Index& place) const {
  const auto image = [&](int axis) -> const Image& {
    return images_[axis][place[axis] - box_.begin[axis]];
  };
  const Index cell{image(0).cell, image(1).cell, image(2).cell};
  Vec3 e = vector_at(primitives.from(slot::e), cell), b = vector_at(primitives.from(slot::b), cell);
  double e_dot_b = dot(e, b);
  const double excess = (dot(b, b) - dot(e, e)) / 2;
  const double strength = std::sqrt(excess + std::sqrt(excess * excess + e_dot_b * e_dot_b));
  for (int axis = 0; axis < 3; ++axis) {
    if (cell[axis] == place[axis]) continue;
    const auto& [same, e_signs, b_signs, sign] = image(axis);
    e = {e.x * e_signs.x, e.y * e_signs.y, e.z * e_signs.z};
    b = {b.x * b_signs.x, b.y * b_signs.y, b.z * b_signs.z};
    e_dot_b *= sign;
  }
  return {e, e_dot_b, b, strength};
}

void FieldNodes::advance(const ConstView& primitives) {
  std::swap(levels_[0], levels_[1]);
  kernels::FieldNode* nodes = levels_[1].data();
  for (const int n : {0, 1}) lattice_.levels[n] = &levels_[n][box_.place({0, 0, 0})];
  const auto for_each_node = [&](const Box& box, const auto& visit) {
    if (plan_.dimension() == 1) return for_each_index(box.begin, box.end, visit);
    for_each_in_box(team_, box, visit);
  };
  for_each_node(box_,
                [&](const Index& place) { nodes[box_.place(place)] = node_of(primitives, place); });
  for_each_node(grown(box_, plan_.dimension(), -1), [&](const Index& place) {
    kernels::FieldNode* node = nodes + box_.place(place);
    for (int axis = 0; axis < plan_.dimension(); ++axis) {
      const std::ptrdiff_t next = lattice_.strides[axis];
      node->gradient[axis] = (node[next].strength - node[-next].strength) *
                             per_distance_[axis][place[axis] - box_.begin[axis]];
    }
  });
}

}  // namespace relplasma
