// Kernels of the source that need no solve. `primitives` holds the whole state.
#pragma once

#include <optional>

#include "relplasma/tile.hpp"
#include "relplasma/time_integrator.hpp"

namespace relplasma::kernels {

/// The source where it is explicit. A view without data is left out, as in SolveTask.
struct CouplingTask {
  Physics physics;
  Index cells{};
  ConstView primitives;
  View rates;
  ConstView resistivity;
  std::optional<double> electron_heat_share;
  View total_momentum;  ///< its rate
  ConstView background;
  ConstView gauss_share;  ///< needed with `total_momentum`
  ConstView lapse;
};

/// Adds the Lorentz force, the friction and the current to the rates.
extern void (*const add_source)(const CouplingTask& task);

extern SourceRates (*const fastest_rates)(const Physics& physics, const Index& cells,
                                          const ConstView& primitives,
                                          const ConstView& resistivity);

/// Sets kappa rho_c on a box of cells.
extern void (*const set_charge)(const Physics& physics, const Index& begin, const Index& end,
                                const ConstView& primitives, const View& charge);

/// Sets x / (1 + x), with x the square of the plasma frequency times tau.
extern void (*const set_stiffness)(const Physics& physics, double tau, const Index& cells,
                                   const ConstView& primitives, const View& stiffness);

/// Adds `weight` times kappa J, along each of the mesh's axes, to `sum`. `lapse` may have no data.
extern void (*const add_current)(const Physics& physics, double weight, const Tile& tile,
                                 const ConstView& primitives, const ConstView& lapse,
                                 const View& sum);

/// Adds to `sum` how far `weight` times a species' mass flux, averaged over a cell's two faces,
/// exceeds the cell's own. Here `primitives` is that species' alone.
extern void (*const add_flux_excess)(double weight, const Tile& tile, const ConstView& primitives,
                                     const std::array<View, 3>& flux, const View& sum);

}  // namespace relplasma::kernels
