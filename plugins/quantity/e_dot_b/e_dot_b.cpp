// E . B, which is the same in every frame, and zero in ideal MHD.
#include "relplasma/quantity.hpp"

namespace {

using namespace relplasma;

class EDotB : public Quantity {
 public:
  void compute(const QuantityTask& task) const override {
    for_each_cell(task.tile, [&](const Index& cell) {
      const State state = state_at(task.primitives, cell);
      task.values(0, cell) = dot(state.e, state.b);
    });
  }
};

}  // namespace

RELPLASMA_PLUGIN(EDotB, "e_dot_b", "E . B, which is zero where the field is ideal");
