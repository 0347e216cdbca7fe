#include "solver/boundaries/conductor.hpp"

#include "solver/mesh/problem_states.hpp"

namespace relplasma {

bool Conductor::hold_initial_field() {
  if (!touches_block()) return true;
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
  // Fluxes keep div B. Along an axis that the mesh lacks, line integrals keep the current at 0.
  Vec3 b = vector_at(w.from(slot::b), image) - held(image);
  for (int k = 0; k < 3; ++k) {
    b[k] *= k == axis_              ? -metrics_.as_flux(k, image, ghost)
            : k < plan_.dimension() ? metrics_.as_flux(k, image, ghost)
                                    : metrics_.as_line(k, image, ghost);
  }
  b = held(ghost) + b;
  const Vec3 e = mirrored_e(vector_at(w.from(slot::e), image), image, ghost);
  for (int k = 0; k < 3; ++k) {
    w(slot::b + k, ghost) = b[k];
    w(slot::e + k, ghost) = e[k];
  }
  for (int k = 0; k < plan_.dimension() && plan_.external >= 0; ++k) {
    w(plan_.external + k, ghost) *=
        k == axis_ ? metrics_.as_flux(k, image, ghost) : metrics_.as_line(k, image, ghost);
  }
}

Vec3 Conductor::mirrored_e(Vec3 e, const Index& image, const Index& ghost) const {
  for (int k = 0; k < 3; ++k)
    e[k] *= k == axis_ ? metrics_.as_flux(k, image, ghost) : -metrics_.as_line(k, image, ghost);
  return e;
}

}  // namespace relplasma
