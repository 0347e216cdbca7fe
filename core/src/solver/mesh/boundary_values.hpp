// What a problem gives at the boundaries. All of it may throw what the problem throws.
#pragma once

#include <optional>
#include <vector>

#include "solver/plan/plan.hpp"

namespace relplasma {

inline Index plus(const Index& a, const Index& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}

/// Cells of a rank's block, ghost cells among them.
struct Box {
  Index begin;
  Index end;

  [[nodiscard]] std::size_t size() const {
    return std::size_t(end[0] - begin[0]) * (end[1] - begin[1]) * (end[2] - begin[2]);
  }
  /// x is fastest.
  [[nodiscard]] std::size_t place(const Index& cell) const {
    return (std::size_t(cell[2] - begin[2]) * (end[1] - begin[1]) + cell[1] - begin[1]) *
               (end[0] - begin[0]) +
           cell[0] - begin[0];
  }
};

/// The problem's boundary state on a box. Where that is the initial state, it is sampled once.
class BoundaryStates {
 public:
  BoundaryStates() = default;
  BoundaryStates(const Plan& plan, const Box& box) : plan_(&plan), box_(box), held_(box.size()) {}

  State at(const Index& cell, double time, const State& inside);

  [[nodiscard]] std::size_t bytes() const { return held_.size() * sizeof(held_[0]); }

 private:
  const Plan* plan_ = nullptr;
  Box box_{};
  std::vector<std::optional<State>> held_;
};

/// The initial B through a wall, which the wall keeps, for each cell of `layer` along it. Empty if
/// no field threads the wall.
std::vector<double> field_through_wall(const Plan& plan, int axis, int side, const Box& layer);

}  // namespace relplasma
