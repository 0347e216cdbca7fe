#include "parallel/domain.hpp"

#include <gtest/gtest.h>

#include <vector>

#include "relplasma/tile.hpp"

namespace relplasma {
namespace {

TEST(Domain, BlocksCoverEveryCellOnceAndAgreeOnTheirNeighbours) {
  const Mesh mesh{.dimension = 3, .cells = {23, 9, 7}};
  const std::array periodic{true, false, true};
  for (const int size : {1, 2, 3, 4, 6, 11, 24}) {
    std::vector<int> owners(mesh.cell_count());
    for (int rank = 0; rank < size; ++rank) {
      const Domain d = decompose(mesh, periodic, 2, rank, size);
      for_each_index({}, d.cells, [&](const Index& c) {
        ++owners[((c[2] + d.first[2]) * 9 + c[1] + d.first[1]) * 23 + c[0] + d.first[0]];
      });
      for (int axis = 0; axis < 3; ++axis) {
        const int end = d.first[axis] + d.cells[axis];
        const int above = d.neighbours[axis][1];
        ASSERT_EQ(above < 0, axis == 1 && end == 9);
        if (above < 0) continue;
        const Domain next = decompose(mesh, periodic, 2, above, size);
        EXPECT_EQ(next.neighbours[axis][0], rank);
        EXPECT_EQ(next.first[axis], end % mesh.cells[axis]);
      }
    }
    EXPECT_EQ(owners, std::vector<int>(owners.size(), 1)) << size << " ranks";
  }
}

TEST(Domain, RefusesBlocksThinnerThanTheirGhostLayer) {
  EXPECT_THROW(decompose({.dimension = 1, .cells = {7, 1, 1}}, {}, 2, 0, 4), InputError);
}

}  // namespace
}  // namespace relplasma
