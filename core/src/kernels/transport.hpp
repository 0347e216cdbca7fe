// Kernels that take the fluxes of all variables together into the sums that stages start from.
#pragma once

#include <span>

#include "relplasma/tile.hpp"

namespace relplasma::kernels {

using FaceFluxes = std::array<View, 3>;  ///< by axis

/// out = base + transport L. `out` may be `base`.
struct JointSum {
  ConstView base;
  ConstView base_totals;  ///< four variables
  View out;
  double transport = 0;
  double solved = 0;  ///< for add_solved()
};

struct TransportTask {
  Tile tile;
  std::array<FaceFluxes, 2> fluids;
  FaceFluxes debt;
  ConstView field_totals;  ///< as field_total_rates() sets them, if there are totals
  ConstView field_rates;   ///< of B and the variables after it, up to `variables`
  int variables = 0;
  int totals = -1;
};

void add_transport(const TransportTask& task, std::span<const JointSum> sums);

/// out += solved times `source`, for the variables that the implicit stage changes, and for the
/// total momentum if `totals` is not -1.
void add_solved(const Index& cells, const ConstView& source, int totals,
                std::span<const JointSum> sums);

}  // namespace relplasma::kernels
