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

/// Solves U = start + tau S(U) for the primitives of U, however stiff the source. `start` need not
/// be admissible. Returns the first cell where no physical solution was found.
std::optional<FailedCell> solve_implicit(const Physics& physics, double tau, const Index& cells,
                                         const ConstView& start, const View& primitives);

}  // namespace relplasma::kernels
