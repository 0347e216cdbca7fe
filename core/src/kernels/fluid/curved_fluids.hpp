// The fluids on a stretched or curved mesh. Their fluxes are those of mass, covariant momentum and
// the energy at infinity through whole faces; their states and rates are in the local frame.
#pragma once

#include "kernels/metric.hpp"

namespace relplasma::kernels {

/// Turns both species' local fluxes F into I[M] F - (M_R - M_L)(f_R - f_L)/12. `scratch` has ten
/// variables. If `wanted` has data, the faces where it is 0 may be left with any value.
extern void (*const curve_fluxes)(const CurvedCells& cells, const Physics& physics,
                                  const ConstView& primitives, const ConstView& wanted,
                                  const FluidFluxes& fluxes, const View& scratch);

/// I[M] F for one face. On an axis, M is that of the cell beside it, for a unit area.
FluidVector covariant_flux(const CurvedCells& cells, int axis, const Index& face,
                           const FluidVector& local);

struct CurvedRatesTask {
  CurvedCells cells;
  Physics physics;
  ConstView primitives;
  FluidFluxes fluxes;
  View out;
  FluidFluxes costly;  ///< if `held` has data, it gets the rates of these less those of `fluxes`
  View held;
};

/// Sets the fluids' rates from their fluxes, with the forces of the geometry.
extern void (*const curved_rates)(const CurvedRatesTask& task);

/// The energy feels gravity through the faces' fluxes, and the momentum through the cell's own. In
/// a fast flow their mismatch outweighs the heat, and is unstable; so this adds it to the momentum
/// too. It is of fourth order. The task's primitives must have ghost cells.
extern void (*const match_gravity)(const CurvedRatesTask& task);

/// Where `marked` is set, replaces the rates of momentum and energy by those of a first-order step
/// that can't cool the gas below zero. It does not conserve, so the totals keep the old rates.
extern void (*const keep_marked_warm)(const CurvedCells& cells, const Physics& physics, double dt,
                                      const ConstView& primitives, const ConstView& marked,
                                      const View& rates);

/// Adds to one variable for each species the force density of the geometry along an axis.
extern void (*const add_geometric_force)(const CurvedCells& cells, const Physics& physics, int axis,
                                         const ConstView& primitives, const View& out);

/// Multiplies `count` variables by the lapse.
extern void (*const apply_lapse)(const CurvedCells& cells, int count, const View& rates);

}  // namespace relplasma::kernels
