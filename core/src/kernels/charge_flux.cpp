#include "kernels/charge_flux.hpp"

#include <cmath>

#include "kernels/boundary_faces.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/charge_flux.cpp"
#include <hwy/foreach_target.h>

#include "kernels/fluid.hpp"
#include "relplasma/simd/stencil.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::ChargeFluxTask;

/// Variables of the scratch space. A unit of moved mass takes `enthalpy` U and `energy` of each
/// species.
namespace moved {
enum : int {
  charge,
  current,
  gauss = current + 3,
  plasma,
  enthalpy,
  energy = enthalpy + 2,
  count = energy + 2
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
  const std::array<double, 2> weight{r[0] / (r[0] - r[1]), r[1] / (r[1] - r[0])};
  const CellStencils along = cell_stencils(task.stencil, task.tile.mesh);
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
        const Real inverse = 1.0 / (mass * enthalpy);
        const Real per_mass = weight[s] * (inverse * enthalpy);
        const Real inertia = enthalpy * lorentz;
        out.set(moved::enthalpy + s, per_mass * inertia);
        out.set(moved::energy + s, per_mass * (inertia * lorentz - w.p));
        plasma[s] = square(proper) * (inverse * mass);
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

/// Ghost cells know nothing of Gauss's law, so its error must not diffuse through a boundary.
void close_boundaries(const ChargeFluxTask& task) {
  const View gauss = task.scratch.from(moved::gauss);
  for_each_boundary_face(task.tile, task.boundaries, [&](int axis, int side, const Index& face) {
    gauss(0, neighbour(face, axis, side - 1)) = gauss(0, neighbour(face, axis, -side));
  });
}

template <int axis>
HWY_NOINLINE HWY_FLATTEN void move_charge(const ChargeFluxTask& task, const View ion_flux,
                                          const View electron_flux) {
  const FaceStencil stencil = task.stencil;
  const double r_ion = task.physics.ion.charge_to_mass;
  const double r_electron = task.physics.electron.charge_to_mass;
  const double width2 = task.physics.kappa * std::pow(task.tile.mesh.spacing(axis), 2);
  const ConstView primitives = task.primitives;
  const ConstView scratch = task.scratch;
  for_each_vector({0, 0, 0}, task.tile.faces(axis), [&](const Index& at) {
    const auto above = cells_at(scratch, at);
    const auto below = above.moved(axis, -1);
    const auto ion = cells_at(ion_flux, at);
    const auto electron = cells_at(electron_flux, at);
    const Real target = face_mean(stencil, line_of(above, moved::current + axis, axis)) -
                        face_damping(stencil, line_of(above, moved::charge, axis)) -
                        0.25 * (above[moved::gauss] - below[moved::gauss]);
    // Fluids that hardly feel each other over a cell are left alone.
    const Real coupled = square(width2 * min(below[moved::plasma], above[moved::plasma]));
    const Real mass = (target - (r_ion * ion[0] + r_electron * electron[0])) *
                      (coupled / ((r_ion - r_electron) * (coupled + 1e-6)));

    // The ions move with `mass` and the electrons against it; each comes from upwind.
    const auto w = cells_at(primitives, at);
    const Mask rising = mass > 0.0;
    const auto upwind = [&](int s, const Cells<const double>& cells, int v) {
      return select(rising, cells.moved(axis, s - 1)[v], cells.moved(axis, -s)[v]);
    };
    const auto transfer = [&](int v, Real amount) {
      ion.set(v, ion[v] + amount);
      electron.set(v, electron[v] - amount);
    };
    const Real ion_weight = mass * upwind(0, above, moved::enthalpy);
    const Real electron_weight = mass * upwind(1, above, moved::enthalpy + 1);
    transfer(0, mass);
    for (int v = 1; v < 4; ++v) {
      transfer(v, ion_weight * upwind(0, w, slot::ion + v) +
                      electron_weight * upwind(1, w, slot::electron + v));
    }
    transfer(4, mass * (upwind(0, above, moved::energy) + upwind(1, above, moved::energy + 1)));
  });
}

void match_faces(const ChargeFluxTask& task, const std::array<kernels::FaceFluxes, 2>& fluxes) {
  with_constant<1>(task.tile.mesh.dimension,
                   [&](auto dimension) { prepare_charges<dimension()>(task); });
  close_boundaries(task);
  for (int axis = 0; axis < task.tile.mesh.dimension; ++axis) {
    with_constant<0>(
        axis, [&](auto along) { move_charge<along()>(task, fluxes[0][axis], fluxes[1][axis]); });
  }
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

HWY_EXPORT(match_faces);

void kernels::match_charge_flux(const ChargeFluxTask& task,
                                const std::array<FaceFluxes, 2>& fluxes) {
  HWY_DYNAMIC_DISPATCH(match_faces)(task, fluxes);
}

}  // namespace relplasma
#endif
