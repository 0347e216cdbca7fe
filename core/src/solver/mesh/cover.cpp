#include "solver/mesh/cover.hpp"

namespace relplasma {
namespace {

constexpr Index block{16, 6, 4};

Index block_of(const Index& c) { return {c[0] / block[0], c[1] / block[1], c[2] / block[2]}; }

Box enclosing(Box box, const Box& other) {
  if (box.size() == 0) return other;
  for (int axis = 0; axis < 3; ++axis) {
    box.begin[axis] = std::min(box.begin[axis], other.begin[axis]);
    box.end[axis] = std::max(box.end[axis], other.end[axis]);
  }
  return box;
}

}  // namespace

Cover::Cover(int dimension, const Index& cells)
    : dimension_(dimension), blocks_{{}, plus(block_of(cells), {1, 1, 1})} {
  parts_.reserve(blocks_.size());
}

void Cover::open() { parts_.assign(blocks_.size(), {}); }

void Cover::add(const Box& box) {
  if (box.size() == 0) return;
  Box& part = parts_[blocks_.place(block_of(box.begin))];
  part = enclosing(part, box);
}

void Cover::close() {
  // Each part repeats work at its edges, so one large part may be cheaper than several.
  const auto cost = [&](Box part) {
    for (int axis = 0; axis < dimension_; ++axis) part.end[axis] += axis == 0 ? 12 : 3;
    return part.size();
  };
  std::size_t count = 0;
  for (const Box part : parts_) {
    if (part.size() == 0) continue;
    parts_[count++] = part;
    for (; count > 1; --count) {
      const Box both = enclosing(parts_[count - 2], parts_[count - 1]);
      if (cost(both) > cost(parts_[count - 2]) + cost(parts_[count - 1])) break;
      parts_[count - 2] = both;
    }
  }
  parts_.resize(count);
  Box all{};
  std::size_t apart = 0;
  for (const Box& part : parts_) {
    all = enclosing(all, part);
    apart += cost(part);
  }
  if (apart > cost(all)) parts_.assign(1, all);
}

}  // namespace relplasma
