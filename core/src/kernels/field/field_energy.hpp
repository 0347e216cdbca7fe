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
  ConstView lines;   ///< whose curls are taken
  ConstView damped;  ///< what K acts on
  /// The energy's derivatives by the damped forms. Only the two third components are read, as for
  /// the others those are the lines.
  ConstView weights;
  double speed = 1;  ///< of the damping
};

/// kappa times the flux through the face below `cell`.
inline double field_energy_flux(const FaceStencil& stencil, const FieldForms& forms, int axis,
                                const Index& cell) {
  const ConstView lines = forms.lines.shifted(cell);
  // Of E in one cell times B in another.
  const auto along = [&, next = (axis + 1) % 3, last = (axis + 2) % 3](int electric, int magnetic) {
    const auto at = [&](int v, int offset) {
      return lines.at(v, 0, 0, 0)[offset * lines.stride(axis)];
    };
    return at(3 + next, electric) * at(last, magnetic) -
           at(3 + last, electric) * at(next, magnetic);
  };
  const auto poynting = [&](int a, int b) { return along(a, b) + along(b, a); };
  // The differences of each order across the face, the even ones as means of its two cells.
  const auto differences = [&](const ConstView& view, int v) {
    const auto f = [x = &view(v, cell), step = view.stride(axis)](int n) { return x[n * step]; };
    const std::array pair{f(0) + f(-1), f(1) + f(-2), f(2) + f(-3)};
    const std::array jump{f(0) - f(-1), f(1) - f(-2), f(2) - f(-3)};
    return std::array{pair[0] / 2,
                      jump[0],
                      (pair[1] - pair[0]) / 2,
                      jump[1] - 3 * jump[0],
                      (pair[2] - 3 * pair[1]) / 2 + pair[0],
                      jump[2] - 5 * jump[1] + 10 * jump[0]};
  };
  double flux =
      stencil.slope(0) * poynting(-1, 0) + stencil.slope(1) * (poynting(-2, 0) + poynting(-1, 1));
  const auto [low, middle, high] = damping_orders(stencil);
#pragma GCC unroll 6
  for (int v = 0; v < 6; ++v) {
    const auto u = differences(v % 3 < 2 ? forms.lines : forms.weights, v),
               q = differences(forms.damped, v);
    flux -= forms.speed * (low * u[0] * q[1] + middle * (u[0] * q[3] - u[1] * q[2]) +
                           high * (u[0] * q[5] - u[1] * q[4] + u[2] * q[3]));
  }
  return flux;
}

}  // namespace relplasma::kernels
