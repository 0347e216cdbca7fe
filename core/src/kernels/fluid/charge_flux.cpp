#include "kernels/fluid/charge_flux.hpp"

#include <cmath>

#include "kernels/cell_shape.hpp"
#include "kernels/dispatch.hpp"
#include "kernels/tuning.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fluid/charge_flux.cpp"
#include <hwy/foreach_target.h>

#include "kernels/metric_lanes.hpp"
#include "relplasma/simd/wanted.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::ChargeFluxTask;

namespace moved = kernels::moved;

/// Cells that are not `beside` a face need only their charge and current.
template <int dimension, bool curved, bool beside>
HWY_NOINLINE HWY_FLATTEN void prepare_charge(const ChargeFluxTask& task, const Index begin,
                                             const Index end) {
  const Physics physics = task.physics;
  const std::array<double, 2> r{physics.ion.charge_to_mass, physics.electron.charge_to_mass};
  const std::array<Gas, 2> gas{{{physics.ion.gamma}, {physics.electron.gamma}}};
  const CellStencils along =
      CellShape(task.cells.tile.mesh).along_axes<CellStencil>(task.cells.stencil);
  const ConstView primitives = task.primitives;
  const ConstView background = task.background;
  const ConstView external = task.external;
  const ConstView metrics = task.cells.metric;
  const bool cartesian = task.cells.cartesian;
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
        const Real enthalpy = enthalpy_of(gas[s], w.rho, w.p);
        const Real inverse = Series::divide(w.rho, w.p * enthalpy);
        const Real beta = inverse * enthalpy;
        out.set(moved::lorentz + s, lorentz);
        out.set(moved::mass + s, beta * mass);
        out.set(moved::inertia + s, beta * enthalpy * lorentz);
        plasma[s] = (r[s] * proper) * (inverse * w.p);
      }
    }
    const auto m = cells_at(curved ? metrics : primitives, at);
    Extent size;
    if constexpr (curved) {
      size = extent_at(metrics, cartesian, at);
      const Real3 area = size.lapse * size.section;
      j = {area.x * j.x, area.y * j.y, area.z * j.z};
    }
    out.set(moved::charge, curved ? size.volume * total : total);
    out.set(moved::current, j.x);
    if (dimension > 1) out.set(moved::current + 1, j.y);
    if (dimension > 2) out.set(moved::current + 2, j.z);
    if constexpr (beside) {
      const auto divergence_of = [&](const ConstView& vector) {
        const auto of = cells_at(vector, at);
        if constexpr (curved) {
          if (!cartesian) return divergence(along[0], dimension, m, of);
          Real sum = 0.0;
          for (int axis = 0; axis < dimension; ++axis)
            sum = mul_add(part(size.section, axis), along[0].derivative(line_of(of, axis, axis)),
                          sum);
          return sum / size.volume;
        }
        return divergence(along, dimension, of, 0);
      };
      Real div_e = divergence_of(primitives.from(slot::e));
      if (external.data != nullptr) div_e -= divergence_of(external);
      out.set(moved::gauss, total - 1 / physics.kappa * div_e);
      out.set(moved::plasma, plasma[0] + plasma[1]);
    }
  });
}

template <int dimension, bool curved>
void prepare_charges(const ChargeFluxTask& task) {
  constexpr int reach = FaceStencil::reach;
  const Index cells = task.cells.tile.cells;
  prepare_charge<dimension, curved, true>(task, {-reach, 0, 0}, neighbour(cells, 0, reach));
  for (int axis = 1; axis < dimension; ++axis) {
    const auto layers = [&](auto kernel, int from, int to) {
      kernel(task, neighbour({}, axis, from), neighbour(cells, axis, to - cells[axis]));
    };
    layers(prepare_charge<dimension, curved, false>, -reach, -1);
    layers(prepare_charge<dimension, curved, true>, -1, 0);
    layers(prepare_charge<dimension, curved, true>, cells[axis], cells[axis] + 1);
    layers(prepare_charge<dimension, curved, false>, cells[axis] + 1, cells[axis] + reach);
  }
}

/// The charge that the local fluxes must carry.
template <int axis>
HWY_INLINE Real curved_target(const CurvedCells& cells, const std::array<double, 2>& r,
                              const Index& at, const ConstCells& w, const ConstCells& above) {
  const auto m = cells_at(cells.metric, at);
  const auto jump = [&](const ConstCells& of, int one, int other) {
    return of[one] * of[other] - of.moved(axis, -1)[one] * of.moved(axis, -1)[other];
  };
  const Real current = r[0] * jump(w, slot::ion, slot::ion + 1 + axis) +
                       r[1] * jump(w, slot::electron, slot::electron + 1 + axis);
  const Real whole =
      face_mean(cells.stencil, line_of(above, moved::current + axis, axis)) -
      cells.speeds[axis] * face_damping(cells.stencil, line_of(above, moved::charge, axis)) +
      select(closed_faces(cells, axis, at), 0.0, 1.0 / 12) *
          jump(m, metric::lapse, metric::section + axis) * current;
  const Real area = m[metric::area(axis)];
  return select(area > 0.0,
                whole / area - tuning::gauss_diffusion *
                                   (above[moved::gauss] - above.moved(axis, -1)[moved::gauss]),
                above[moved::on_axis]);
}

template <int axis, bool curved>
HWY_NOINLINE HWY_FLATTEN void move_charge(const ChargeFluxTask& task,
                                          const std::array<View, 2> fluxes) {
  const CurvedCells cells = task.cells;
  const FaceStencil& stencil = cells.stencil;
  const std::array r{task.physics.ion.charge_to_mass, task.physics.electron.charge_to_mass};
  const double width2 =
      task.physics.kappa * std::pow(CellShape(task.cells.tile.mesh).width(axis), 2);
  const ConstView primitives = task.primitives;
  const ConstView scratch = task.scratch;
  const ConstView wanted = task.wanted;
  for_each_vector({0, 0, 0}, task.cells.tile.faces(axis), [&](const Index& at) {
    if (!any_wanted(wanted, axis, at)) return;
    const auto above = cells_at(scratch, at);
    const auto below = above.moved(axis, -1);
    const auto w = cells_at(primitives, at);
    const std::array flux{cells_at(fluxes[0], at), cells_at(fluxes[1], at)};
    Real target, depths2;  // the cell's width in skin depths, squared
    if constexpr (curved) {
      const auto m = cells_at(cells.metric, at);
      target = curved_target<axis>(cells, r, at, w, above);
      depths2 = width2 * min(square(m.moved(axis, -1)[metric::width + axis]) * below[moved::plasma],
                             square(m[metric::width + axis]) * above[moved::plasma]);
    } else {
      target = face_mean(stencil, line_of(above, moved::current + axis, axis)) -
               face_damping(stencil, line_of(above, moved::charge, axis)) -
               tuning::gauss_diffusion * (above[moved::gauss] - below[moved::gauss]);
      depths2 = width2 * min(below[moved::plasma], above[moved::plasma]);
    }
    const Real missing = target - (r[0] * flux[0][0] + r[1] * flux[1][0]);
    const auto upwind = [&](int s, const ConstCells& of, int v) {
      return select(r[s] * missing > 0.0, of.moved(axis, -1)[v], of[v]);
    };
    const std::array mass{upwind(0, above, moved::mass), upwind(1, above, moved::mass + 1)};
    // Fluids that hardly feel each other over a cell are left alone.
    const Real coupled = square(depths2);
    const Real response =
        (coupled + tuning::least_coupling) * (r[0] * r[0] * mass[0] + r[1] * r[1] * mass[1]);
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

void find_charges(const ChargeFluxTask& task) {
  with_constant<1>(task.cells.tile.mesh.dimension, [&](auto count) {
    (task.cells.flat() ? prepare_charges<count(), false> : prepare_charges<count(), true>)(task);
  });
}

void match_charge_flux(const ChargeFluxTask& task, const kernels::FluidFluxes& fluxes) {
  for (int axis = 0; axis < task.cells.tile.mesh.dimension; ++axis) {
    with_constant<0>(axis, [&](auto along) {
      (task.cells.flat() ? move_charge<along(), false>
                         : move_charge<along(), true>)(task, {fluxes[0][axis], fluxes[1][axis]});
    });
  }
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

RELPLASMA_KERNEL(find_charges);
RELPLASMA_KERNEL(match_charge_flux);

}  // namespace relplasma
#endif
