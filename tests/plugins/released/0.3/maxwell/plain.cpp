// The Rusanov flux on all six components, with no regard for the divergence constraints.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plain.cpp"
#include <hwy/foreach_target.h>

#include "relplasma/simd/rusanov.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

void plain_rates(const MaxwellTask& task, Limiter limiter) {
  clear_rates(task, 6);
  with_limiter(limiter, [&](auto constant) {
    for (int axis = 0; axis < task.tile.mesh.dimension; ++axis) {
      add_light_waves<constant()>(task, axis, 1);
      // The normal components have no flux but the dissipation.
      add_wave_pair<constant()>(task, axis, {axis, 3 + axis, 0}, 1);
    }
  });
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {
namespace {

HWY_EXPORT(plain_rates);

class Plain : public MaxwellScheme {
 public:
  explicit Plain(Parameters& parameters) : limiter_(declare_limiter(parameters)) {}

  [[nodiscard]] int ghost_width() const override { return 2; }
  [[nodiscard]] int scratch_arrays() const override { return 2; }
  void field_rates(const MaxwellTask& task) const override {
    HWY_DYNAMIC_DISPATCH(plain_rates)(task, limiter_);
  }

 private:
  Limiter limiter_;
};

}  // namespace
}  // namespace relplasma

RELPLASMA_PLUGIN(relplasma::Plain, "plain", "Rusanov flux with no control of div B or div E");
#endif
