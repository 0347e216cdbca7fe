// Maxwell's equations on a stretched or curved mesh: the scheme's stencil, in index space, on the
// fields' fluxes through a cell and their integrals along it. So div B stays at rounding.
#pragma once

#include "kernels/field/field_energy.hpp"
#include "kernels/metric.hpp"

namespace relplasma::kernels {

inline constexpr int curved_field_scratch = 20;

struct CurvedFieldTask {
  CurvedCells cells;
  double kappa;
  ConstView primitives;
  ConstView external;     ///< the part of E that external currents have made, or no data
  ConstView gauss_share;  ///< no data without totals
  View rates;             ///< of B and E, in the local frame
  View totals;            ///< the field's part of their four rates
  View scratch;
};

/// Returns the power that goes into the product of the background field and the rest, or comes from
/// an axis.
extern double (*const curved_field_rates)(const CurvedFieldTask& task);

/// After that, and while the scratch space is left alone.
FieldForms field_forms(const CurvedFieldTask& task, int axis);

/// Sets the four rates of the totals from the fluids', the field's, and the flux of the debt.
extern void (*const curved_total_rates)(const CurvedCells& cells, const ConstView& fluids,
                                        const ConstView& field, const FaceFluxes& debt,
                                        const View& out);

/// The integral of an energy at infinity, from its local density and the momentum along z. The
/// latter may have no data.
extern double (*const integrate_energy)(const CurvedCells& cells, const ConstView& energy,
                                        const ConstView& momentum);

}  // namespace relplasma::kernels
