// Kernels between conserved and primitive variables. Their views hold the whole state.
#pragma once

#include <optional>

#include "relplasma/tile.hpp"

namespace relplasma::kernels {

struct FailedCell {
  Index cell;
  int species = 0;
};

/// Recovers both fluids' primitives and copies B and E. Returns the first inadmissible cell.
std::optional<FailedCell> recover(const Physics& physics, const Index& cells,
                                  const ConstView& conserved, const View& primitives);

std::optional<FailedCell> find_inadmissible(const Index& cells, const ConstView& conserved);

/// Replaces the momenta, energies and E in `conserved`, all that the source changes.
void adopt_solution(const Physics& physics, const Index& cells, const ConstView& primitives,
                    const View& conserved);

}  // namespace relplasma::kernels
