#include "wiring/stencil_check.hpp"

#include <cmath>
#include <random>

#include "parallel/field.hpp"

namespace relplasma {
namespace {

// Of B and E, on the face below `cell`.
std::array<Vec3, 2> face_flux(const FaceStencil& stencil, const ConstView& fields, int axis,
                              const Index& cell) {
  std::array<Vec3, 2> mean, damping;
  for (const int field : {0, 1}) {
    for (int k = 0; k < FaceStencil::reach; ++k) {
      const Vec3 above = vector_at(fields.from(3 * field), neighbour(cell, axis, k));
      const Vec3 below = vector_at(fields.from(3 * field), neighbour(cell, axis, -1 - k));
      if (k < 2) mean[field] = mean[field] + stencil.mean[k] * (above + below);
      damping[field] = damping[field] + stencil.damping[k] * (above - below);
    }
  }
  Vec3 normal;
  normal[axis] = 1;
  return {cross(normal, mean[1]) - damping[0], cross(mean[0], normal) - damping[1]};
}

}  // namespace

void check_stencil(const MaxwellScheme& scheme, const FaceStencil& stencil, const Domain& domain) {
  Mesh mesh = domain.mesh;
  mesh.grid = nullptr;  // on other meshes the solver applies the stencil itself
  const int variables = 6 + static_cast<int>(scheme.extra_variables().size());
  const Field storage({mesh.dimension,
                       {1, 1, 1},
                       domain.ghosts,
                       2 * variables + 2 + std::max(0, scheme.scratch_arrays()),
                       true});
  const View fields = storage.view();
  const View rates = fields.from(variables);
  const Index reach{domain.ghosts_along(0), domain.ghosts_along(1), domain.ghosts_along(2)};
  std::minstd_rand engine;
  for_each_index({-reach[0], -reach[1], -reach[2]}, {1 + reach[0], 1 + reach[1], 1 + reach[2]},
                 [&](const Index& cell) {
                   for (int v = 0; v < 6; ++v)
                     fields(v, cell) = std::uniform_real_distribution(-1.0, 1.0)(engine);
                 });
  scheme.field_rates({{mesh}, fields, rates.from(variables), rates, rates.from(variables + 2)});

  bool agrees = std::abs(stencil.mean[0] + stencil.mean[1] - 0.5) < 1e-12;
  for (int v = 0; v < 6; ++v) {
    double rate = 0;
    double scale = 0;
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      const auto flux = [&](int face) {
        return face_flux(stencil, fields, axis, neighbour({}, axis, face))[v / 3][v % 3];
      };
      rate += (flux(0) - flux(1)) / mesh.spacing(axis);
      scale += 1 / mesh.spacing(axis);
    }
    agrees &= std::abs(rates(v, 0, 0, 0) - rate) < 1e-12 * scale;
  }
  if (agrees) return;
  throw InputError(
      "the Maxwell scheme (maxwell.name) gives a face_stencil() that its field_rates() don't "
      "follow, or whose mean does not sum to 1/2");
}

}  // namespace relplasma
