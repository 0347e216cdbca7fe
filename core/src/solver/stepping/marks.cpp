#include "solver/stepping/marks.hpp"

#include <algorithm>

#include "parallel/communicator.hpp"

namespace relplasma {
namespace {

/// Calls `visit(cell)` where an array has this value.
template <class Visit>
void for_each_where(const Box& box, const ConstView& array, double value, const Visit& visit) {
  const int length = box.end[0] - box.begin[0];
  for_each_index(box.begin, neighbour(box.end, 0, 1 - length), [&](const Index& first) {
    const double* const row = &array(0, first);
    for (const double* at = row; (at = std::find(at, row + length, value)) != row + length; ++at)
      visit(neighbour(first, 0, static_cast<int>(at - row)));
  });
}

}  // namespace

std::int64_t Marks::on_all_ranks(std::int64_t count) {
  auto total = static_cast<double>(count);
  world::sum({&total, 1});
  return static_cast<std::int64_t>(total);
}

int Marks::mark(const Patch& patch, const View& troubled) const {
  int count = 0;
  for_each_where({{0, 0, 0}, patch.tile.cells}, troubled, 1, [&](const Index& cell) {
    troubled(0, cell) = 0;
    const Index own = plus(patch.offset, cell);
    if (round_of(own) != 0 || body_.contains(own)) return;
    double& place = rounds_.view()(0, own);
#pragma omp atomic write
    place = round_ + 1;
    ++count;
  });
  return count;
}

void Marks::end_round() {
  for (Near& near : near_) near.old = near.cells.size();
  publish();
}

std::int64_t Marks::spread() {
  const std::int64_t marked = mark_all([&](const Patch& patch, const View& troubled) {
    const Box own{{0, 0, 0}, patch.tile.cells};
    for (const Index& cell : new_near(patch)) {
      for (int axis = 0; axis < plan_.dimension(); ++axis) {
        for (const int step : {-1, 1}) {
          const Index next = neighbour(minus(cell, patch.offset), axis, step);
          if (own.contains(next)) troubled(0, next) = 1;
        }
      }
    }
    return !new_near(patch).empty();
  });
  publish();
  return marked;
}

void Marks::publish() {
  halo_.exchange(rounds_.view(), 1);
  ++round_;
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    const Timed timed(space, Kernel::repair);
    const Box own{patch.offset, plus(patch.offset, patch.tile.cells)};
    for_each_where(grown(own, plan_.dimension(), 1), rounds_.view(), round_,
                   [&](const Index& cell) { near_[patch.number].cells.push_back(cell); });
  });
}

void Marks::clear() {
  if (round_ == 0) return;
  rounds_.clear();
  for (Near& near : near_) {
    near.cells.clear();
    near.old = 0;
  }
  round_ = 0;
}

}  // namespace relplasma
