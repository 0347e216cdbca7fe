#include "solver/particles/enclosure.hpp"

#include <cmath>

namespace relplasma {

Enclosure::Enclosure(const Plan& plan, const Sides& sides, const BodyRegion& body)
    : domain_(plan.domain),
      body_(body),
      open_{{0, 0, 0}, domain_.mesh.cells},
      lower_(domain_.mesh.lower),
      upper_(domain_.mesh.upper) {
  const Mesh& mesh = domain_.mesh;
  for (int axis = 0; axis < mesh.dimension; ++axis)
    faces_[axis] = Ruler(mesh, axis, 0, plan.grid().stretched(axis));
  for (const auto& side : sides) {
    const int axis = side->axis();
    sides_[axis][side->end()] = side.get();
    if (side->layer_cells() == 0) continue;
    int& face = (side->end() == 0 ? open_.begin : open_.end)[axis];
    face -= side->outward() * side->layer_cells();
    (side->end() == 0 ? lower_ : upper_)[axis] = mesh.coordinate(axis, face);
  }
}

bool Enclosure::admits(const Index& cell) const {
  return open_.contains(plus(domain_.first, cell)) && !body_.contains(cell);
}

bool Enclosure::bring_back(Particle& particle, int axis) const {
  double& place = particle.position[axis];
  const double lower = lower_[axis], upper = upper_[axis];
  const bool above = place > upper;
  if (const Side* side = sides_[axis][above ? 1 : 0]) {
    if (!side->reflects(particle.position)) return false;
    place = 2 * (above ? upper : lower) - place;
    particle.u[axis] = -particle.u[axis];
    particle.memory = {};
  } else {
    place -= (upper - lower) * std::floor((place - lower) / (upper - lower));
  }
  place = std::clamp(place, lower, upper);  // against rounding
  return true;
}

Enclosure::Fate Enclosure::settle(Particle& particle) const {
  for (int axis = 0; axis < domain_.mesh.dimension; ++axis) {
    const double place = particle.position[axis];
    if ((place < lower_[axis] || place > upper_[axis]) && !bring_back(particle, axis))
      return Fate::escapes;
  }
  if (domain_.cells == domain_.mesh.cells && !body_.present()) return Fate::stays;
  const Index cell = minus(cell_of(particle.position), domain_.first);
  if (!Box{{0, 0, 0}, domain_.cells}.contains(cell)) return Fate::changes_rank;
  return body_.contains(cell) ? Fate::escapes : Fate::stays;
}

}  // namespace relplasma
