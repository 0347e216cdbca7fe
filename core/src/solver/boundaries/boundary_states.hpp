// What a problem gives at the boundaries. All of it may throw what the problem throws.
#pragma once

#include <optional>
#include <vector>

#include "solver/mesh/box.hpp"
#include "solver/plan/plan.hpp"

namespace relplasma {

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

/// On a uniform Cartesian mesh, the initial B through a wall where a cell's row meets it.
double field_through_wall(const Plan& plan, int axis, int side, const Index& cell);

}  // namespace relplasma
