// Across an axis the stencils see H_3 times the third components, and so take a field that goes as
// 1/r for smooth. It is that of a source on the axis, which nothing else would oppose.
#pragma once

#include "kernels/field/curved_field.hpp"

namespace relplasma::kernels {

/// Keeps an axis from making or swallowing magnetic flux. The third of E's line values beside it is
/// set so that there is no electromotive force around the axis, the damping's included. `lines` has
/// those of B and of E, and `damped` the fluxes, with their corners if the tile has under three
/// rows. Returns the power that this gives to the field.
double hold_flux_on_axis(const CurvedFieldTask& task, const View& lines, const ConstView& damped);

/// After the rates are set, takes that part out of Ampere's law too. Its force would push the first
/// row's plasma across the field, which can't follow. Returns the power likewise.
double bear_force_on_axis(const CurvedFieldTask& task, const ConstView& lines);

/// Adds to the rates a damping of the line current that a narrow jet would leave on an axis. The
/// totals don't see this, and so the plasma gets the energy.
void damp_line_current(const CurvedFieldTask& task, const Physics& physics, double dt);

}  // namespace relplasma::kernels
