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
/// The slot `debt`, unless it is -1, gets the debt over the mass, which is what moves with the
/// fluids.
extern std::optional<FailedCell> (*const recover)(const Physics& physics, const Index& cells,
                                                  const ConstView& conserved,
                                                  const View& primitives, int debt);

extern std::optional<FailedCell> (*const find_inadmissible)(const Index& cells,
                                                            const ConstView& conserved);

/// The conserved state of a solve's `primitives`. D and B are those of its `start`, to the bit.
extern void (*const adopt_solution)(const Physics& physics, const Index& cells,
                                    const ConstView& primitives, const ConstView& start,
                                    const View& conserved);

}  // namespace relplasma::kernels
