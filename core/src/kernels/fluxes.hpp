// Face fluxes that the core works out itself, and the one way from any of them to rates.
#pragma once

#include "kernels/faces.hpp"
#include "relplasma/maxwell_scheme.hpp"

namespace relplasma::kernels {

/// Sets I[f], with f one species' exact flux at the cells' centres.
void central_fluxes(const Tile& tile, double gamma, const FaceStencil& stencil,
                    const ConstView& primitives, const FaceFluxes& out, Upcoming upcoming);

/// Sets `count` variables of `out` to what the faces bring into each cell, per volume and time,
/// plus `weight` times `base` if that has data.
void flux_rates(const Tile& tile, const FaceFluxes& flux, int count, const View& out,
                const ConstView& base = {}, double weight = 1);

}  // namespace relplasma::kernels
