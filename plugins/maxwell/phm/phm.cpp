// Perfectly hyperbolic Maxwell equations (Munz et al. 2000): the potentials psi and phi carry the
// errors in div B and in Gauss's law away as waves.
#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "phm.cpp"
#include <hwy/foreach_target.h>

#include "relplasma/simd/rusanov.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

void phm_rates(const MaxwellTask& task, Limiter limiter, double b_speed, double e_speed,
               double top_speed) {
  constexpr int psi = 6;
  constexpr int phi = 7;
  clear_rates(task, phi);
  for_each_vector({0, 0, 0}, task.tile.cells, [&](const Index& at) {
    cells_at(task.rates, at).set(phi, e_speed * cells_at(task.plasma, at)[0]);
  });
  const int dimension = task.tile.mesh.dimension;
  with_limiter(limiter, [&](auto constant) {
    for (int axis = 0; axis < dimension; ++axis)
      add_wave_pair<constant()>(task, axis, {3 + axis, phi, e_speed}, 0);
    // A stiff implicit stage removes E before the charge has moved, and cleaning that false error
    // is unstable. So the cleaning fades with the stiffness, and its dissipation stays.
    for_each_vector({0, 0, 0}, task.tile.cells, [&](const Index& at) {
      const auto rates = cells_at(task.rates, at);
      rates.set(phi, square(1.0 - cells_at(task.plasma, at)[1]) * rates[phi]);
    });
    for (int axis = 0; axis < dimension; ++axis) {
      add_wave_pair<constant()>(task, axis, {3 + axis, phi, 0}, top_speed);
      add_wave_pair<constant()>(task, axis, {axis, psi, b_speed}, top_speed);
      add_light_waves<constant()>(task, axis, top_speed);
    }
  });
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {
namespace {

HWY_EXPORT(phm_rates);

class Phm : public MaxwellScheme {
 public:
  explicit Phm(Parameters& parameters)
      : limiter_(declare_limiter(parameters)),
        b_speed_(parameters.real("b_speed", 1, "Speed at which errors in div B travel",
                                 Range::at_least(0))),
        e_speed_(parameters.real("e_speed", 1, "Speed at which errors in Gauss's law travel",
                                 Range::at_least(0))) {}

  [[nodiscard]] int ghost_width() const override { return 2; }
  [[nodiscard]] int scratch_arrays() const override { return 2; }
  [[nodiscard]] std::vector<ExtraVariable> extra_variables() const override {
    return {{"psi", false}, {"phi", true}};
  }
  [[nodiscard]] double top_speed() const override { return std::max({1.0, b_speed_, e_speed_}); }
  [[nodiscard]] bool cleans_gauss_law() const override { return true; }
  void field_rates(const MaxwellTask& task) const override {
    HWY_DYNAMIC_DISPATCH(phm_rates)(task, limiter_, b_speed_, e_speed_, top_speed());
  }

 private:
  Limiter limiter_;
  double b_speed_;
  double e_speed_;
};

}  // namespace
}  // namespace relplasma

RELPLASMA_PLUGIN(relplasma::Phm, "phm",
                 "Rusanov flux with hyperbolic cleaning of div B and Gauss's law");
#endif
