// Turns a plain function of two states into a FluidFlux.
#pragma once

#include <utility>

#include "relplasma/fluid_flux.hpp"
#include "relplasma/limiter.hpp"

namespace relplasma {

/// Reconstructs (rho, u, p) with the config's limiter and turns each face so that its normal is x.
/// For a flux with parameters, `Flux` is a type built from `Parameters&` whose call operator is a
/// FluxFunction. For one without, use PlainFlux<function>.
template <class Flux>
class PlainFluxOf : public FluidFlux {
 public:
  explicit PlainFluxOf(Parameters& parameters)
      : limiter_(declare_limiter(parameters)), flux_(parameters) {}

  [[nodiscard]] int ghost_width() const override { return 2; }

  void face_fluxes(const FluxTask& task) const override {
    for (int axis = 0; axis < task.tile.mesh.dimension; ++axis) {
      const std::array<int, 5> turned{0, 1 + axis, 1 + (axis + 1) % 3, 1 + (axis + 2) % 3, 4};
      const std::ptrdiff_t step = task.primitives.stride(axis);
      for_each_index({0, 0, 0}, task.tile.faces(axis), [&](const Index& face) {
        FluidVector left;
        FluidVector right;
        for (int n = 0; n < 5; ++n) {
          const double* w = &task.primitives(turned[n], face);
          const double jump = w[0] - w[-step];
          left[n] = w[-step] + 0.5 * limited_slope(limiter_, w[-step] - w[-2 * step], jump);
          right[n] = w[0] - 0.5 * limited_slope(limiter_, w[step] - w[0], jump);
        }
        const FluidVector flux = flux_(as_fluid(left), as_fluid(right), task.gamma);
        for (int n = 0; n < 5; ++n) task.flux[axis](turned[n], face) = flux[n];
      });
    }
  }

 private:
  static Fluid as_fluid(const FluidVector& w) { return {w[0], {w[1], w[2], w[3]}, w[4]}; }

  Limiter limiter_;
  Flux flux_;
};

using FluxFunction = FluidVector (*)(const Fluid& left, const Fluid& right, double gamma);

template <FluxFunction function>
struct FluxWithoutParameters {
  explicit FluxWithoutParameters(Parameters& /*parameters*/) {}
  FluidVector operator()(const Fluid& left, const Fluid& right, double gamma) const {
    return function(left, right, gamma);
  }
};

template <FluxFunction function>
using PlainFlux = PlainFluxOf<FluxWithoutParameters<function>>;

/// The slowest and the fastest wave of a fluid along x.
inline std::pair<double, double> wave_speeds(const Fluid& fluid, double gamma) {
  const double sound2 = thermodynamics::Gas{gamma}.sound2(fluid.rho, fluid.p);
  const double across2 = fluid.u.y * fluid.u.y + fluid.u.z * fluid.u.z;
  const double drift = (1 - sound2) * fluid.u.x * fluid.lorentz();
  const double spread = std::sqrt(sound2 * (1 + (1 - sound2) * across2));
  const double scale = 1 / (1 + (1 - sound2) * dot(fluid.u, fluid.u));
  return {(drift - spread) * scale, (drift + spread) * scale};
}

}  // namespace relplasma
