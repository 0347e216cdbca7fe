#include "kernels/charge_flux.hpp"

#include <cmath>

#include "kernels/cell_shape.hpp"
#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/charge_flux.cpp"
#include <hwy/foreach_target.h>

#include "kernels/state.hpp"
#include "relplasma/simd/stencil.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::ChargeFluxTask;

/// Variables of the scratch space. `mass` and `inertia` are D and rho h Gamma, times beta.
namespace moved {
enum : int {
  charge,
  current,
  gauss = current + 3,
  plasma,
  lorentz,
  mass = lorentz + 2,
  inertia = mass + 2,
  count = inertia + 2
};
static_assert(count == kernels::charge_flux_scratch);
}  // namespace moved

/// Cells that are not `beside` a face need only their charge and current.
template <int dimension, bool beside>
HWY_NOINLINE HWY_FLATTEN void prepare_charge(const ChargeFluxTask& task, const Index begin,
                                             const Index end) {
  const Physics physics = task.physics;
  const std::array<double, 2> r{physics.ion.charge_to_mass, physics.electron.charge_to_mass};
  const std::array<Gas, 2> gas{{{physics.ion.gamma}, {physics.electron.gamma}}};
  const CellStencils along = CellShape(task.tile.mesh).along_axes<CellStencil>(task.stencil);
  const ConstView primitives = task.primitives;
  const ConstView background = task.background;
  const ConstView external = task.external;
  const View scratch = task.scratch;
  for_each_vector(begin, end, [&](const Index& at) {
    const auto in = cells_at(primitives, at);
    const auto out = cells_at(scratch, at);
    // A cell is beside a face in one tile and not in the next, so both must round alike.
    Real total = background.data != nullptr ? cells_at(background, at)[0] : 0.0;
    Real3 j{0.0, 0.0, 0.0};
    std::array<Real, 2> plasma;
    for (const int s : {0, 1}) {
      const auto w = load<Primitive>(in, slot::fluid(s));
      const Real3 u = w.u;
      const Real lorentz =
          Series::root(mul_add(u.x, u.x, mul_add(u.y, u.y, mul_add(u.z, u.z, 1.0)))).value;
      const Real mass = w.rho * lorentz;
      const Real proper = r[s] * w.rho;
      total = mul_add(r[s], mass, total);
      j = {mul_add(proper, u.x, j.x), mul_add(proper, u.y, j.y), mul_add(proper, u.z, j.z)};
      if constexpr (beside) {
        const Real enthalpy = w.rho + gas[s].k * w.p;
        const Real inverse = Series::divide(w.rho, w.p * enthalpy);
        const Real beta = inverse * enthalpy;
        out.set(moved::lorentz + s, lorentz);
        out.set(moved::mass + s, beta * mass);
        out.set(moved::inertia + s, beta * enthalpy * lorentz);
        plasma[s] = (r[s] * proper) * (inverse * w.p);
      }
    }
    out.set(moved::charge, total);
    out.set(moved::current, j.x);
    if (dimension > 1) out.set(moved::current + 1, j.y);
    if (dimension > 2) out.set(moved::current + 2, j.z);
    if constexpr (beside) {
      Real div_e = divergence(along, dimension, in, slot::e);
      if (external.data != nullptr)
        div_e -= divergence(along, dimension, cells_at(external, at), 0);
      out.set(moved::gauss, total - 1 / physics.kappa * div_e);
      out.set(moved::plasma, plasma[0] + plasma[1]);
    }
  });
}

template <int dimension>
void prepare_charges(const ChargeFluxTask& task) {
  constexpr int reach = FaceStencil::reach;
  const Index cells = task.tile.cells;
  prepare_charge<dimension, true>(task, {-reach, 0, 0}, neighbour(cells, 0, reach));
  for (int axis = 1; axis < dimension; ++axis) {
    const auto layers = [&](auto kernel, int from, int to) {
      kernel(task, neighbour({}, axis, from), neighbour(cells, axis, to - cells[axis]));
    };
    layers(prepare_charge<dimension, false>, -reach, -1);
    layers(prepare_charge<dimension, true>, -1, 0);
    layers(prepare_charge<dimension, true>, cells[axis], cells[axis] + 1);
    layers(prepare_charge<dimension, false>, cells[axis] + 1, cells[axis] + reach);
  }
}

/// Ghost cells know nothing of Gauss's law. Its error stays behind a wall, and leaves through an
/// open boundary, where it would otherwise make a fast flow along that boundary unstable.
void close_boundaries(const ChargeFluxTask& task) {
  const View gauss = task.scratch.from(moved::gauss);
  for_each_boundary_face(task.tile, task.boundaries, [&](int axis, int side, const Index& face) {
    const double sign = task.boundaries[axis][side] == Boundary::conducting ? 1 : -1;
    gauss(0, neighbour(face, axis, side - 1)) = sign * gauss(0, neighbour(face, axis, -side));
  });
}

template <int axis>
HWY_NOINLINE HWY_FLATTEN void move_charge(const ChargeFluxTask& task,
                                          const std::array<View, 2> fluxes) {
  const FaceStencil stencil = task.stencil;
  const std::array r{task.physics.ion.charge_to_mass, task.physics.electron.charge_to_mass};
  const double width2 = task.physics.kappa * std::pow(CellShape(task.tile.mesh).width(axis), 2);
  const ConstView primitives = task.primitives;
  const ConstView scratch = task.scratch;
  for_each_vector({0, 0, 0}, task.tile.faces(axis), [&](const Index& at) {
    const auto above = cells_at(scratch, at);
    const auto below = above.moved(axis, -1);
    const auto w = cells_at(primitives, at);
    const std::array flux{cells_at(fluxes[0], at), cells_at(fluxes[1], at)};
    const Real target = face_mean(stencil, line_of(above, moved::current + axis, axis)) -
                        face_damping(stencil, line_of(above, moved::charge, axis)) -
                        0.2 * (above[moved::gauss] - below[moved::gauss]);
    const Real missing = target - (r[0] * flux[0][0] + r[1] * flux[1][0]);
    const auto upwind = [&](int s, const Cells<const double>& cells, int v) {
      return select(r[s] * missing > 0.0, cells.moved(axis, -1)[v], cells[v]);
    };
    const std::array mass{upwind(0, above, moved::mass), upwind(1, above, moved::mass + 1)};
    // Fluids that hardly feel each other over a cell are left alone.
    const Real coupled = square(width2 * min(below[moved::plasma], above[moved::plasma]));
    const Real response = (coupled + 1e-6) * (r[0] * r[0] * mass[0] + r[1] * r[1] * mass[1]);
    const Real potential = select(response > 0.0, missing * (coupled / response), 0.0);
#pragma GCC unroll 2
    for (int s = 0; s < 2; ++s) {
      // Twice the means of the two cells. The upwind velocity would heat a cold shear flow.
      const Real3 u = w.vector(slot::fluid(s) + 1) + w.moved(axis, -1).vector(slot::fluid(s) + 1);
      const Real lorentz = above[moved::lorentz + s] + below[moved::lorentz + s];
      const Real push = r[s] * potential;
      const Real inertia = Series::divide(2.0 * push * upwind(s, above, moved::inertia + s),
                                          square(lorentz) - dot(u, u));
      flux[s].set(0, flux[s][0] + push * mass[s]);
      flux[s].set(1, flux[s].vector(1) + inertia * u);
      flux[s].set(4, flux[s][4] + (inertia * lorentz - push * upwind(s, w, slot::fluid(s))));
    }
  });
}

void match_charge_flux(const ChargeFluxTask& task, const kernels::FluidFluxes& fluxes) {
  with_constant<1>(task.tile.mesh.dimension,
                   [&](auto dimension) { prepare_charges<dimension()>(task); });
  close_boundaries(task);
  for (int axis = 0; axis < task.tile.mesh.dimension; ++axis) {
    with_constant<0>(axis, [&](auto along) {
      move_charge<along()>(task, {fluxes[0][axis], fluxes[1][axis]});
    });
  }
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

RELPLASMA_KERNEL(match_charge_flux);

}  // namespace relplasma
#endif
