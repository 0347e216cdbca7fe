// E in the frame in which the rest mass of both species together is at rest.
#include "relplasma/quantity.hpp"

namespace {

using namespace relplasma;

class EComoving : public Quantity {
 public:
  [[nodiscard]] std::vector<Record> records() const override { return {{"", true}}; }

  void compute(const QuantityTask& task) const override {
    for_each_cell(task.tile, [&](const Index& cell) {
      const State state = state_at(task.primitives, cell);
      const Vec3 u = bulk_four_velocity(state), e = state.e, b = state.b;
      const double lorentz = std::sqrt(1 + dot(u, u));
      const Vec3 seen = lorentz * e + cross(u, b) - dot(u, e) / (1 + lorentz) * u;
      for (int k = 0; k < 3; ++k) task.values(k, cell) = seen[k];
    });
  }
};

}  // namespace

RELPLASMA_PLUGIN(EComoving, "e_comoving", "The electric field in the plasma's frame");
