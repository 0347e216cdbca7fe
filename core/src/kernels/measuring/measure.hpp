// Kernels that sum a tile for the history.
#pragma once

#include "kernels/metric.hpp"

namespace relplasma::kernels {

struct CellSums {
  /// `mass` and `energy` have a place for each species, and `momentum` for each axis.
  enum : int {
    mass,
    energy = 2,
    electric = 4,
    magnetic,
    entropy,
    e_dot_j,
    debt,
    dragged,  ///< the part of the field's energy at infinity that is neither electric nor magnetic
    momentum,
    count = momentum + 3
  };
  /// The plasma frequency is lopsided where the species are not each other's mirror images.
  enum : int { lorentz, frequency, lopsided_frequency };

  std::array<double, count>
      sums{};  ///< on a uniform Cartesian mesh, not yet times the cell's volume
  std::array<double, 3> greatest{};
};

/// All but the debt. With a `metric`, energies are those at infinity, and momenta are covariant.
extern CellSums (*const sum_cells)(const Physics& physics, const Index& cells,
                                   const ConstView& conserved, const ConstView& primitives,
                                   const ConstView& metric);

/// Of `count` variables together.
extern double (*const sum)(const Index& cells, int count, const ConstView& values);

struct ErrorSums {
  double absolute = 0;
  double squared = 0;
  double greatest = 0;
};

/// Of div B, of div (E + impulse), and of div E - charge.
using DivergenceSums = std::array<ErrorSums, 3>;

/// With a stencil the divergences are at the cells' centres, and otherwise at their lower corners.
struct DivergenceTask {
  Mesh mesh;
  std::optional<FaceStencil> stencil;
  Index begin;
  Index end;
  ConstView primitives;
  ConstView charge;   ///< with a layer of ghost cells, if there is no stencil
  ConstView impulse;  ///< may have no data
  ConstView metric;   ///< likewise
};

extern DivergenceSums (*const sum_divergences)(const DivergenceTask& task);

/// Sets div E - charge at the centres: without a stencil, the mean over each cell's corners.
extern void (*const set_gauss_error)(const DivergenceTask& task, const View& out);

}  // namespace relplasma::kernels
