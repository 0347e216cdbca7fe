#include "solver/boundaries/side.hpp"

#include <fmt/format.h>

#include <cmath>

namespace relplasma {

Side::Side(const SidePlace& place)
    : plan_(place.plan),
      team_(place.team),
      metrics_(place.metrics),
      axis_(place.axis),
      end_(place.end),
      cornerless_(grown({{}, plan_.domain.cells}, 3, 2 * plan_.domain.ghosts)) {
  const Domain& domain = plan_.domain;
  for (int axis = 0; axis < axis_; ++axis) {
    if (domain.periodic[axis]) continue;
    cornerless_.begin[axis] = -domain.first[axis];
    cornerless_.end[axis] = domain.mesh.cells[axis] - domain.first[axis];
  }
}

std::string Side::key() const {
  return fmt::format("boundary.{}_{}", "xyz"[axis_], end_ == 0 ? "lower" : "upper");
}

int Side::layer_cells() const {
  const Mesh& mesh = plan_.domain.mesh;
  const double width = traits_.layer_width;
  if (width == 0) return 0;
  return static_cast<int>(
      std::lround(end_ == 0 ? mesh.offset(axis_, mesh.lower[axis_] + width)
                            : mesh.cells[axis_] - mesh.offset(axis_, mesh.upper[axis_] - width)));
}

Box Side::surroundings() const {
  const Domain& domain = plan_.domain;
  return layers(domain, axis_, end_ * domain.cells[axis_] - domain.ghosts, 2 * domain.ghosts);
}

void Side::copy_last(const View& primitives, int layer) const {
  for_each_variable(team_, plan_.variables, cells_of(layer).size(), [&](int variable) {
    copy_layer(plan_.domain, primitives, variable, axis_, index(layer), index(0), 1);
  });
}

void Side::copy_image(const View& primitives, int layer, Parity odd) const {
  for_each_variable(team_, plan_.variables, cells_of(layer).size(), [&](int variable) {
    copy_layer(plan_.domain, primitives, variable, axis_, index(layer), index(1 - layer),
               (plan_.table[variable].*odd)(axis_) ? -1 : 1);
  });
}

void Side::fill_scalar(const View& array, int layer) const {
  copy_layer(plan_.domain, array, 0, axis_, index(layer), index(0), 1);
}

void Side::mirror_scalar(const View& array, int layer) const {
  copy_layer(plan_.domain, array, 0, axis_, index(layer), index(1 - layer), 1);
}

void Side::close_faces(const Tile& tile, const kernels::FluidFluxes& fluxes) const {
  for_each_face(tile, [&](const Index& face) {
    for (const int s : {0, 1}) close_face(fluxes[s][axis_], axis_, face);
  });
}

// Ghost cells know nothing of Gauss's law. Its error leaves through the side, where it would
// otherwise make a fast flow unstable.
void Side::continue_charge(const kernels::ChargeFluxTask& task) const {
  repeat_gauss_error(task, -1);
}

void Side::repeat_gauss_error(const kernels::ChargeFluxTask& task, double sign) const {
  const View gauss = task.scratch.from(kernels::moved::gauss);
  for_each_face(task.cells.tile, [&](const Index& face) {
    gauss(0, neighbour(face, axis_, end_ - 1)) = sign * gauss(0, beside(face));
  });
}

void Side::repeat_charge(const kernels::ChargeFluxTask& task, const ChargeImage& image) const {
  const Tile& tile = task.cells.tile;
  const int last = end_ * (tile.mesh.cells[axis_] - 1) - tile.first[axis_];
  const View charge = task.scratch.from(kernels::moved::charge);
  const View current = task.scratch.from(kernels::moved::current + axis_);
  for (int layer = 1; layer <= FaceStencil::reach; ++layer) {
    const int ghost = last + outward() * layer;
    if (ghost < -FaceStencil::reach || ghost >= tile.cells[axis_] + FaceStencil::reach) return;
    const int source = image.mirrored ? last - outward() * (layer - 1) : last;
    for_each_index({0, 0, 0}, neighbour(tile.cells, axis_, 1 - tile.cells[axis_]),
                   [&](const Index& row) {
                     const Index to = neighbour(row, axis_, ghost);
                     const Index from = neighbour(row, axis_, source);
                     charge(0, to) = image.charge * charge(0, from);
                     current(0, to) = image.current * current(0, from);
                   });
  }
}

double Side::field_flux(const kernels::FieldForms& forms, const Index& face) const {
  return kernels::field_energy_flux(plan_.face_stencil(), forms, axis_, face);
}

}  // namespace relplasma
