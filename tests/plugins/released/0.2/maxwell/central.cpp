// Fourth-order differences, with the damping of fifth-order upwinding on all six components. The
// operators commute, so div B stays at rounding. Damping that differs between the components is not
// dissipative in the frame of a fast plasma, which then has a numerical Cherenkov instability.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "central.cpp"
#include <hwy/foreach_target.h>

#include "relplasma/simd/stencil.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

template <int dimension>
HWY_NOINLINE HWY_FLATTEN void rates_in(const MaxwellTask& task, const CellStencils along) {
  const ConstView fields = task.fields;
  const View rates = task.rates;
  const Prefetcher prefetch(task.upcoming, fields, 0, 1);
  for_each_vector({0, 0, 0}, task.tile.cells, [&](const Index& at) {
    prefetch(at);
    const auto q = cells_at(fields, at);
    std::array<Real, 6> rate;
#pragma GCC unroll 6
    for (int v = 0; v < 6; ++v) {
      rate[v] = along[0].damping(line_of(q, v, 0));
      for (int axis = 1; axis < dimension; ++axis)
        rate[v] += along[axis].damping(line_of(q, v, axis));
    }
#pragma GCC unroll 3
    for (int axis = 0; axis < dimension; ++axis) {
      const int next = (axis + 1) % 3;
      const int last = (axis + 2) % 3;
      const auto derivative = [&](int v) { return along[axis].derivative(line_of(q, v, axis)); };
      rate[next] += derivative(3 + last);
      rate[last] -= derivative(3 + next);
      rate[3 + next] -= derivative(last);
      rate[3 + last] += derivative(next);
    }
    for (int v = 0; v < 6; ++v) cells_at(rates, at).set(v, rate[v]);
  });
}

void central_rates(const MaxwellTask& task, const FaceStencil& stencil) {
  const Mesh& mesh = task.tile.mesh;
  with_constant<1>(mesh.dimension, [&](auto dimension) {
    rates_in<dimension()>(task, cell_stencils(stencil, mesh));
  });
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {
namespace {

HWY_EXPORT(central_rates);

constexpr FaceStencil stencil{.mean = {7.0 / 12, -1.0 / 12},
                              .damping = {10.0 / 60, -5.0 / 60, 1.0 / 60}};

class Central : public MaxwellScheme {
 public:
  [[nodiscard]] int ghost_width() const override { return FaceStencil::reach; }
  [[nodiscard]] std::optional<FaceStencil> face_stencil() const override { return stencil; }
  void field_rates(const MaxwellTask& task) const override {
    HWY_DYNAMIC_DISPATCH(central_rates)(task, stencil);
  }
};

}  // namespace
}  // namespace relplasma

RELPLASMA_PLUGIN(relplasma::Central, "central",
                 "Linear, of fourth order; keeps div B at rounding, and suits the charge flux");
#endif
