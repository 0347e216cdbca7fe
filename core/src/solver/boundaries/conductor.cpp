#include "solver/boundaries/conductor.hpp"

#include "solver/mesh/problem_states.hpp"

namespace relplasma {
namespace {

Vec3 by_components(const Vec3& a, const Vec3& b) { return {a.x * b.x, a.y * b.y, a.z * b.z}; }

}  // namespace

// Fluxes keep div B. Along an axis that the mesh lacks, line integrals keep the current at 0.
void Conductor::find_mirrorings() {
  const Domain& domain = plan_.domain;
  ghosts_ = layers(domain, axis_, index(end_ == 0 ? domain.ghosts : 1), domain.ghosts);
  mirrorings_.resize(ghosts_.size());
  for_each_index(ghosts_.begin, ghosts_.end, [&](const Index& ghost) {
    const Index image = neighbour(ghost, axis_, index(0) + index(1) - 2 * ghost[axis_]);
    auto& [b, e] = mirrorings_[ghosts_.place(ghost)];
    for (int k = 0; k < 3; ++k) {
      const double flux = metrics_.as_flux(k, image, ghost),
                   line = metrics_.as_line(k, image, ghost);
      b[k] = k == axis_ ? -flux : k < plan_.dimension() ? flux : line;
      e[k] = k == axis_ ? flux : -line;
    }
  });
}

bool Conductor::hold_initial_field() {
  if (!touches_block()) return true;
  find_mirrorings();
  around_ = surroundings();
  for (int axis = axis_ + 1; axis < plan_.dimension(); ++axis) {
    around_.begin[axis] -= 2;
    around_.end[axis] += 2;
  }
  held_.assign(around_.size(), {});
  bool finite = true;
  team_.for_each(1, [&](int, Workspace&) {
    for_each_index(around_.begin, around_.end, [&](const Index& cell) {
      const Vec3& b = held(cell) = sample_initial_field(plan_, cell, !plan_.grid().plain());
      finite = finite && std::isfinite(dot(b, b));
    });
  });
  return finite;
}

void Conductor::mirror_field(const View& w, const Index& ghost, int layer) const {
  const Index image = in_layer(ghost, 1 - layer);
  const Mirroring& by = mirrorings_[ghosts_.place(ghost)];
  const Vec3 b = held(ghost) + by_components(by.b, vector_at(w.from(slot::b), image) - held(image));
  const Vec3 e = by_components(by.e, vector_at(w.from(slot::e), image));
  store_fields({.ion = {}, .electron = {}, .b = b, .e = e}, w, ghost);
  for (int k = 0; k < plan_.dimension() && plan_.external >= 0; ++k)
    w(plan_.external + k, ghost) *= k == axis_ ? by.e[k] : -by.e[k];
}

Vec3 Conductor::mirrored_e(const Vec3& e, const Index& ghost) const {
  return by_components(mirrorings_[ghosts_.place(ghost)].e, e);
}

}  // namespace relplasma
