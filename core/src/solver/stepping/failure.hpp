// What a stage finds amiss on a tile.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "kernels/fluid/primitives.hpp"

namespace relplasma {

struct TileResult {
  int marked = 0;                   ///< cells newly found troubled
  double source_rate = 0;           ///< the greatest above unsurprising_rate()
  std::string failure;              ///< of the first cell that failed, or empty
  std::vector<Index> failed_cells;  ///< all of them, within the tile

  /// Unless an earlier cell has failed. `state` is conserved; `how` is "is inadmissible" or such.
  void note(const kernels::FailedCell& failed, const Tile& tile, const ConstView& state,
            const char* how = "is inadmissible");
};

/// The first failure on any rank. Every rank must call it.
std::string first_failure(std::span<const TileResult> results);

}  // namespace relplasma
