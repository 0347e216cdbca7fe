// Kernels that sum a tile for the history.
#pragma once

#include "relplasma/tile.hpp"

namespace relplasma::kernels {

/// Sums over cells, not yet times the cell's volume.
struct CellSums {
  std::array<double, 2> mass{};
  double energy_fluid = 0;
  double energy_field = 0;
  double entropy = 0;
};

CellSums sum_cells(const Physics& physics, const Index& cells, const ConstView& conserved,
                   const ConstView& primitives);

struct ErrorSums {
  double absolute = 0;
  double squared = 0;
  double greatest = 0;
};

struct VertexSums {
  ErrorSums div_b;
  ErrorSums ampere;  ///< div (E + impulse)
  ErrorSums gauss;   ///< div E - charge
};

/// Over the lower corner of each cell from `begin` on. The views need one layer of ghost cells;
/// `impulse` may have no data.
VertexSums sum_vertices(const Tile& tile, const Index& begin, const ConstView& primitives,
                        const ConstView& charge, const ConstView& impulse);

}  // namespace relplasma::kernels
