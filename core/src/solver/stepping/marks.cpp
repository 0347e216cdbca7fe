#include "solver/stepping/marks.hpp"

#include <algorithm>

#include "parallel/communicator.hpp"

namespace relplasma {

std::int64_t Marks::on_all_ranks(std::int64_t count) {
  auto total = static_cast<double>(count);
  world::sum({&total, 1});
  return static_cast<std::int64_t>(total);
}

double Marks::round_of(const Patch& patch, const Index& cell) const {
  // A neighbouring tile may be marking the cell for the next round; either value reads as unmarked.
  const double& place = rounds_.view().shifted(patch.offset)(0, cell);
  double round = 0;
#pragma omp atomic read
  round = place;
  return round;
}

int Marks::mark(const Patch& patch, const View& troubled) const {
  body_.clear(patch, 1, troubled);
  int count = 0;
  for_each_cell(patch.tile, [&](const Index& cell) {
    if (std::exchange(troubled(0, cell), 0) == 0 || round_of(patch, cell) != 0) return;
    double& place = rounds_.view().shifted(patch.offset)(0, cell);
#pragma omp atomic write
    place = round_ + 1;
    ++count;
  });
  return count;
}

void Marks::end_round() {
  first_new_ = round_ + 1;
  publish();
}

std::int64_t Marks::spread() {
  const std::int64_t marked = mark_all([&](const Patch& patch, const View& troubled) {
    if (!new_near(patch)) return false;
    for_each_cell(patch.tile, [&](const Index& cell) {
      for (int axis = 0; axis < plan_.dimension(); ++axis) {
        for (const int step : {-1, 1}) {
          if (round_of(patch, neighbour(cell, axis, step)) == round_) troubled(0, cell) = 1;
        }
      }
    });
    return true;
  });
  publish();
  return marked;
}

void Marks::publish() {
  halo_.exchange(rounds_.view(), 1);
  ++round_;
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    const Timed timed(space, Kernel::repair);
    Box around{{0, 0, 0}, patch.tile.cells};
    for (int axis = 0; axis < plan_.dimension(); ++axis) {
      --around.begin[axis];
      ++around.end[axis];
    }
    const ConstView rounds = rounds_.view().shifted(patch.offset);
    double newest = 0;
    for_each_index(around.begin, around.end, [&](const Index& cell) {
      if (rounds(0, cell) != 0) newest = std::max(newest, rounds(0, cell));
    });
    newest_[patch.number] = static_cast<int>(newest);
  });
}

void Marks::clear() {
  if (round_ == 0) return;
  rounds_.clear();
  std::ranges::fill(newest_, 0);
  round_ = 0;
  first_new_ = 1;
}

}  // namespace relplasma
