// The flux of the field's energy through a face, with which the totals are conserved.
#pragma once

#include "relplasma/maxwell_scheme.hpp"

namespace relplasma::kernels {

/// The stencil's K, as factors on the first, third and fifth difference.
constexpr std::array<double, 3> damping_orders(const FaceStencil& stencil) {
  const auto [near, middle, far] = stencil.damping;
  return {near + 3 * middle + 5 * far, middle + 5 * far, far};
}

/// Each view has six variables, the magnetic ones first. In Cartesian space all three are B and E.
struct FieldForms {
  ConstView lines;    ///< whose curls are taken
  ConstView damped;   ///< what K acts on
  ConstView weights;  ///< the derivatives of the energy by those
  double speed = 1;   ///< of the damping
};

/// kappa times the flux through the face below `cell`.
inline double field_energy_flux(const FaceStencil& stencil, const FieldForms& forms, int axis,
                                const Index& cell) {
  const auto at = [&](int first, int offset) {
    return vector_at(forms.lines.from(first), neighbour(cell, axis, offset));
  };
  const auto poynting = [&](int a, int b) {
    return (cross(at(3, a), at(0, b)) + cross(at(3, b), at(0, a)))[axis];
  };
  // The differences of each order across the face, the even ones as means of its two cells.
  const auto differences = [&](const ConstView& view, int v) {
    std::array<double, 6> f, d;
    for (int n = 0; n < 6; ++n) f[n] = view(v, neighbour(cell, axis, n - 3));
    for (int order = 0; order < 6; ++order) {
      d[order] = (f[(5 - order) / 2] + f[(6 - order) / 2]) / 2;
      for (int n = 0; n < 5 - order; ++n) f[n] = f[n + 1] - f[n];
    }
    return d;
  };
  double flux =
      stencil.slope(0) * poynting(-1, 0) + stencil.slope(1) * (poynting(-2, 0) + poynting(-1, 1));
  const auto [low, middle, high] = damping_orders(stencil);
  for (int v = 0; v < 6; ++v) {
    const auto u = differences(forms.weights, v), q = differences(forms.damped, v);
    flux -= forms.speed * (low * u[0] * q[1] + middle * (u[0] * q[3] - u[1] * q[2]) +
                           high * (u[0] * q[5] - u[1] * q[4] + u[2] * q[3]));
  }
  return flux;
}

}  // namespace relplasma::kernels
