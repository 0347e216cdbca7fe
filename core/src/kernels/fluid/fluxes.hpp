// Face fluxes that the core works out itself, and the one way from any of them to rates.
#pragma once

#include "kernels/metric.hpp"

namespace relplasma::kernels {

/// Sets I[f], or on a curved mesh I[M f], with f one species' exact flux at the cells' centres.
extern void (*const central_fluxes)(const CurvedCells& cells, double gamma,
                                    const ConstView& primitives, const FaceFluxes& out,
                                    Upcoming upcoming);

/// Sets `count` variables of `out` to what the faces bring into each cell, per volume and time,
/// plus `weight` times `base` if that has data.
extern void (*const flux_rates)(const Tile& tile, const FaceFluxes& flux, int count,
                                const View& out, const ConstView& base, double weight);

/// Each adds `weight` times a difference of the stencil to `out`. `vector` has a component for each
/// axis of the mesh.
extern void (*const add_damping)(const CurvedCells& cells, double weight, const ConstView& vector,
                                 const View& out);
extern void (*const add_divergence)(const CurvedCells& cells, double weight,
                                    const ConstView& vector, const View& out);

}  // namespace relplasma::kernels
