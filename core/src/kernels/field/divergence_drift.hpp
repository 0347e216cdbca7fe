// An open side or an absorbing layer makes errors in Gauss's law and in div B. Left at rest, they
// are charges past which the plasma streams, and waves draw on that stream. Powell's terms let them
// drift with the plasma instead, so that the free energy of a uniform flow can't grow.
#pragma once

#include "kernels/metric.hpp"

namespace relplasma::kernels {

struct GaussDriftTask {
  CurvedCells cells;
  Physics physics;
  double dt;
  std::array<double, 3> open;  ///< 1 for an axis that crosses an open side, else 0
  ConstView primitives;
  ConstView gauss;        ///< rho_c - div E / kappa, with one layer of ghost cells
  ConstView gauss_share;  ///< no data without totals
  View rates;             ///< of E
  View momentum;          ///< the rate of that total
};

/// Sets the rates of a drift along the open sides. The error diffuses far, so this acts everywhere.
/// It serves a whole step: the error of a later stage holds a part of the plasma's oscillation,
/// which a fast flow would feed.
extern void (*const drift_gauss_error)(const GaussDriftTask& task);

struct MonopoleDriftTask {
  CurvedCells cells;
  double kappa;
  /// By axis, from the tile's first cell on: 1 near an open side that the axis crosses, else 0.
  std::array<const double*, 3> near;
  ConstView primitives;
  ConstView absorbed;  ///< the part of B that layers have made, or no data
  View rates;          ///< of B
  View totals;         ///< their four rates, or no data
};

/// Adds the drift of div B along those sides. Returns the power that this gives to the mesh; on a
/// uniform one, over a cell's volume.
extern double (*const drift_monopoles)(const MonopoleDriftTask& task);

}  // namespace relplasma::kernels
