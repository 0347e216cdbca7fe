// Maxwell's equations on a stretched or curved mesh: the scheme's stencil, in index space, on the
// fields' fluxes through a cell and their integrals along it. So div B stays at rounding.
#pragma once

#include "kernels/field/field_energy.hpp"
#include "kernels/metric.hpp"

namespace relplasma::kernels {

inline constexpr int curved_field_scratch = 16;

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

/// The power that reaches a tile's field by no flux through its faces.
struct FieldGain {
  double whole;
  double stored;  ///< the part in the product of the background field and the rest; else an axis's
};

extern FieldGain (*const curved_field_rates)(const CurvedFieldTask& task);

/// After that: sets the three variables of `out` to the momentum that the background field's own
/// current takes from a unit volume in unit time. `out` may be the scratch space.
extern void (*const background_force)(const CurvedFieldTask& task, const View& out);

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
