// A rank's share of an array in a file, cut into slabs that pass through a small buffer.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "parallel/domain.hpp"

namespace relplasma {

/// The part of a whole array that this rank holds. It may be empty.
struct Share {
  int dimension = 1;
  Index whole{1, 1, 1};
  Index first{0, 0, 0};
  Index count{1, 1, 1};
};

inline Share cell_share(const Domain& domain) {
  return {domain.mesh.dimension, domain.mesh.cells, domain.first, domain.cells};
}

/// A box within a share, counted from the share's first entry.
struct Slab {
  Index first{0, 0, 0};
  Index count{0, 0, 0};

  [[nodiscard]] std::size_t size() const { return std::size_t{1} * count[0] * count[1] * count[2]; }
};

inline constexpr int doubles_in_cache_line = 8;

/// Covers `count` with slabs of at most `limit` entries, each as contiguous in the file as it can
/// be while it spans a cache line along x.
inline std::vector<Slab> cut_into_slabs(const Index& count, int limit = 1 << 16) {
  if (Slab{.count = count}.size() == 0) return {};
  const int line = std::min({count[0], doubles_in_cache_line, limit});
  Index most{};
  most[2] = std::min(count[2], limit / line);
  most[1] = std::min(count[1], limit / (line * most[2]));
  most[0] = std::min(count[0], limit / (most[1] * most[2]));
  std::vector<Slab> slabs;
  for (int i = 0; i < count[0]; i += most[0]) {
    for (int j = 0; j < count[1]; j += most[1]) {
      for (int k = 0; k < count[2]; k += most[2]) {
        slabs.push_back({{i, j, k},
                         {std::min(most[0], count[0] - i), std::min(most[1], count[1] - j),
                          std::min(most[2], count[2] - k)}});
      }
    }
  }
  return slabs;
}

/// Calls `visit(place, index)`, with `place` in the file's order, [x][y][z]. Memory has x fastest,
/// so the walk takes x a cache line at a time.
template <class Visit>
void for_each_in_slab(const Slab& slab, Visit&& visit) {
  const auto [nx, ny, nz] = slab.count;
  for (int line = 0; line < nx; line += doubles_in_cache_line) {
    const int end = std::min(nx, line + doubles_in_cache_line);
    for (int j = 0; j < ny; ++j) {
      for (int k = 0; k < nz; ++k) {
        for (int i = line; i < end; ++i) {
          visit((i * ny + j) * nz + k,
                Index{slab.first[0] + i, slab.first[1] + j, slab.first[2] + k});
        }
      }
    }
  }
}

}  // namespace relplasma
