// Total energy and momentum, carried through a step in conservation form as four more variables.
// Between steps one number is left of them, the debt. Views hold the whole state, and `totals` is
// the place of the debt, or of the energy with the momentum after it.
#pragma once

#include "kernels/transport.hpp"
#include "relplasma/maxwell_scheme.hpp"

namespace relplasma::kernels {

/// Sets the four variables of `out` from a state with its debt.
void open_totals(double kappa, const Index& cells, const ConstView& conserved, int totals,
                 const View& out);

/// Replaces the total energy by the debt. Where the total has rounding to spare, the fluids get it.
void close_totals(double kappa, const Index& cells, const View& conserved, int totals);

/// Primitives hold the debt over the mass, which is what moves with the fluids.
void set_specific_debt(const Index& cells, const ConstView& conserved, int totals,
                       const View& primitives);

/// Sets the flux of what the totals hold beyond the fluids: the field's stress, what its damping
/// carries, and the debt.
void field_fluxes(const Tile& tile, double kappa, const FaceStencil& stencil,
                  const ConstView& primitives, int totals, const std::array<FaceFluxes, 2>& fluids,
                  const FaceFluxes& out);

/// Sets the four variables of `out` to the rates of the totals that `rates` of the others imply.
void total_rates(double kappa, const Index& cells, const ConstView& primitives,
                 const ConstView& rates, const View& out);

/// Takes `weight` times the force of `field` on a `charge` that is no part of the plasma off the
/// total momentum. The views start with their own variables.
void push_on_charge(const Index& cells, double weight, const ConstView& field,
                    const ConstView& charge, const View& momentum);

}  // namespace relplasma::kernels
