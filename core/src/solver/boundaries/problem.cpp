#include "solver/boundaries/problem.hpp"

#include <algorithm>

#include "solver/boundaries/kinds.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {

GivenSide::GivenSide(const SidePlace& place) : Side(place) {
  traits_ = {.imposed = true};
  if (touches_block()) states_ = {plan_, surroundings()};
}

void GivenSide::impose(const View& primitives, const Index& ghost, double time) {
  store_primitives(states_.at(ghost, time, state_at(primitives, in_layer(ghost, 0))), primitives,
                   ghost);
  for (int v = slot::extra; v < plan_.variables; ++v) primitives(v, ghost) = 0;
}

namespace {

class ProblemSide final : public GivenSide {
 public:
  using GivenSide::GivenSide;

  void fill(const View& primitives, int layer, double time) override {
    impose(primitives, layer, time, [](const Index&) {});
    for (int k = 0; k < plan_.dimension() && plan_.external >= 0; ++k)
      fill_scalar(primitives.from(plan_.external + k), layer);
  }

  // The problem's ghost cells would have it too, but can't tell; so it goes on at its slope.
  void fill_scalar(const View& array, int layer) const override {
    const int depth = std::min(layer, plan_.domain.mesh.cells[axis_] - 1);
    const Box box = cells_of(layer);
    for_each_index(box.begin, box.end, [&](const Index& ghost) {
      array(0, ghost) = 2 * array(0, in_layer(ghost, 0)) - array(0, in_layer(ghost, -depth));
    });
  }
};

}  // namespace

std::unique_ptr<Side> problem_side(const SidePlace& place) {
  return std::make_unique<ProblemSide>(place);
}

}  // namespace relplasma
