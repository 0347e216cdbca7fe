#include "parallel/domain.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <limits>
#include <optional>
#include <span>

namespace relplasma {
namespace {

std::optional<Index> best_split(const Mesh& mesh, int ghosts, int size) {
  std::optional<Index> best;
  double least = std::numeric_limits<double>::infinity();
  for (int x = 1; x <= size; ++x) {
    if (size % x != 0) continue;
    for (int y = 1; y <= size / x; ++y) {
      if (size / x % y != 0) continue;
      const Index ranks{x, y, size / x / y};
      bool fits = true;
      double surface = 0;
      for (int axis = 0; axis < 3; ++axis) {
        if (ranks[axis] > 1 && mesh.cells[axis] / ranks[axis] < ghosts) fits = false;
        if (ranks[axis] > 1 && axis >= mesh.dimension) fits = false;
        // A cut across x shortens the vector loops and scatters the halo, so it costs more.
        surface += (axis == 0 ? 4.0 : 1.0) * ranks[axis] / mesh.cells[axis];
      }
      if (fits && surface < least) {
        least = surface;
        best = ranks;
      }
    }
  }
  return best;
}

}  // namespace

Domain decompose(const Mesh& mesh, const std::array<bool, 3>& periodic, int ghosts, int rank,
                 int size) {
  // Thinner blocks need a second exchange, so they are the last resort.
  const int thinnest = std::min(ghosts, 2);
  auto split = best_split(mesh, ghosts, size);
  if (!split) split = best_split(mesh, thinnest, size);
  if (!split) {
    throw InputError(fmt::format(
        "mesh.cells: {} cells can't be split among {} ranks with at least {} cells across each",
        fmt::join(std::span(mesh.cells).first(mesh.dimension), " x "), size, thinnest));
  }
  Domain domain{.mesh = mesh, .periodic = periodic, .ghosts = ghosts, .ranks = *split};
  int rank_stride = 1;
  for (int axis = 0; axis < 3; ++axis) {
    const int blocks = domain.ranks[axis];
    const int block = rank / rank_stride % blocks;
    const auto start = [&](std::int64_t b) {
      return static_cast<int>(b * mesh.cells[axis] / blocks);
    };
    domain.first[axis] = start(block);
    domain.cells[axis] = start(block + 1) - start(block);
    for (const int side : {0, 1}) {
      const int next = block + 2 * side - 1;
      const bool joined = (next >= 0 && next < blocks) || periodic[axis];
      domain.neighbours[axis][side] =
          joined ? rank + ((next + blocks) % blocks - block) * rank_stride : -1;
    }
    rank_stride *= blocks;
  }
  return domain;
}

}  // namespace relplasma
