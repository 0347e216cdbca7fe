// Total energy and momentum, carried through a step in conservation form as four more variables.
// Between steps one number is left of them, the debt, whose slot is `debt`.
#pragma once

#include "kernels/faces.hpp"
#include "kernels/field/field_energy.hpp"

namespace relplasma::kernels {

/// Sets the four variables of `out` from a state with its debt.
extern void (*const open_totals)(double kappa, const Index& cells, const ConstView& conserved,
                                 int debt, const View& out);

/// Sets the debt from the total `energy`. Where that has rounding to spare, the fluids get it.
extern void (*const close_totals)(double kappa, const Index& cells, const ConstView& energy,
                                  const View& conserved, int debt);

/// Sets psi, the share of the force on the Gauss error that the plasma gets over a step. It is 1
/// but in a fast plasma whose oscillation the step resolves, which that force makes unstable.
extern void (*const set_gauss_share)(const Physics& physics, double dt, const Index& cells,
                                     const ConstView& primitives, const ConstView& lapse,
                                     const View& out);

struct FieldTotalsTask {
  Tile tile;
  double kappa;
  FaceStencil stencil;
  ConstView primitives;
  ConstView fluid_rates;
  ConstView field_rates;  ///< from B on, by the Maxwell scheme
  ConstView external;     ///< the part of E that external currents have made, or no data
  ConstView gauss_share;
  View out;  ///< four variables
};

/// Sets the rates of the totals: those of the fluids and the field, the force on the field's
/// charge, and what the damping takes from the field, which is heat in every frame. Where div B = 0
/// and psi = 1 that is a difference of face fluxes.
extern void (*const field_total_rates)(const FieldTotalsTask& task);

/// Sets the flux of the debt, of which `debt` is the amount per mass. It moves with the fluids'
/// mass fluxes, plus `more_mass`. That and `lapse` may have no data.
extern void (*const debt_fluxes)(const Tile& tile, const ConstView& debt, const ConstView& lapse,
                                 const FluidFluxes& fluids, const FaceFluxes& more_mass,
                                 const FaceFluxes& out);

/// Sets the four variables of `out` to the rates of the totals that `rates` of the others imply.
extern void (*const total_rates)(double kappa, const Index& cells, const ConstView& primitives,
                                 const ConstView& rates, const View& out);

}  // namespace relplasma::kernels
