#include "solver/mesh/wall_charge.hpp"

#include <cmath>

#include "solver/mesh/boundary_values.hpp"

namespace relplasma {
namespace {

// kappa rho_c - div E, fading in a cell that is many skin depths across. There the error is nothing
// beside the charges of the fluids, and E can't follow it.
double unseen_charge(const Plan& plan, const ConstView& primitives, const ConstView& background,
                     const Index& cell, double width) {
  const Physics& physics = plan.physics();
  double charge = background.data != nullptr ? background(0, cell) : 0;
  double depths2 = 0;
  for (const int s : {0, 1}) {
    const Fluid fluid = fluid_at(primitives.from(slot::fluid(s)), cell);
    const auto [r, gamma] = physics.species(s);
    charge += r * fluid.rho * fluid.lorentz();
    depths2 += physics.kappa * std::pow(width * r * fluid.rho, 2) /
               (fluid.rho + gamma / (gamma - 1) * fluid.p);
  }
  double divergence = 0;
  for (int axis = 0; axis < plan.dimension(); ++axis) {
    const auto e = [&](int steps) {
      const Index place = neighbour(cell, axis, steps);
      return primitives(slot::e + axis, place) -
             (plan.external < 0 ? 0 : primitives(plan.external + axis, place));
    };
    for (const int k : {0, 1})
      divergence += plan.face_stencil().slope(k) * (e(1 + k) - e(-1 - k)) / plan.cell.width(axis);
  }
  return (physics.kappa * charge - divergence) / (1 + depths2 / 4);
}

}  // namespace

void charge_walls(const Plan& plan, Halo& halo, const View& primitives,
                  const ConstView& background) {
  const Domain& domain = plan.domain;
  const FaceStencil stencil = plan.face_stencil();
  const double response = stencil.slope(0) + 3 * stencil.slope(1);  // of the divergence to the tilt
  for (int axis = 0; axis < plan.dimension(); ++axis) {
    for (const int side : {0, 1}) {
      if (domain.boundaries[axis][side] != Boundary::conducting) continue;
      const int last = side * (domain.mesh.cells[axis] - 1) - domain.first[axis];
      // The charge flux reads the Gauss error one cell beyond the block.
      Box beside{{0, 0, 0}, domain.cells};
      for (int other = 0; other < plan.dimension(); ++other) {
        if (domain.neighbours[other][0] >= 0) --beside.begin[other];
        if (domain.neighbours[other][1] >= 0) ++beside.end[other];
      }
      if (last < beside.begin[axis] || last >= beside.end[axis]) continue;
      beside.begin[axis] = last;
      beside.end[axis] = last + 1;
      const double width = plan.cell.width(axis);
      const int outward = 2 * side - 1;
      for_each_index(beside.begin, beside.end, [&](const Index& cell) {
        const double tilt =
            outward * width * unseen_charge(plan, primitives, background, cell, width) / response;
        for (int layer = 1; layer <= FaceStencil::reach; ++layer) {
          primitives(slot::e + axis, neighbour(cell, axis, outward * layer)) +=
              (2 * layer - 1) * tilt;
        }
      });
    }
    // The second of two thin blocks sees the wall's ghost cells through the first.
    const auto& sides = domain.boundaries[axis];
    if ((sides[0] == Boundary::conducting || sides[1] == Boundary::conducting) &&
        domain.ranks[axis] > 1 &&
        domain.mesh.cells[axis] / domain.ranks[axis] < FaceStencil::reach) {
      halo.exchange(primitives.from(slot::e + axis), 1);
    }
  }
}

}  // namespace relplasma
