// The local Lax-Friedrichs (Rusanov) flux, as a plain function of two states.
#include <algorithm>

#include "relplasma/plain_flux.hpp"

namespace {

using namespace relplasma;

class TemplatePlugin {
 public:
  // Each call declares a key of [fluid] and returns its value.
  explicit TemplatePlugin(Parameters& parameters)
      : least_speed_(parameters.real("least_speed", 0, "lower bound on the signal speed",
                                     Range::closed(0, 1))) {}

  // The flux of (D, mx, my, mz, energy) along x, between the states on the two sides of a face.
  // PlainFluxOf reconstructs them, and turns the faces of the other axes.
  FluidVector operator()(const Fluid& left, const Fluid& right, double gamma) const {
    double speed = least_speed_;
    for (const Fluid& side : {left, right}) {
      const auto [slow, fast] = wave_speeds(side, gamma);
      speed = std::max({speed, -slow, fast});
    }
    const FluidVector u_left = conserved(left, gamma);
    const FluidVector u_right = conserved(right, gamma);
    const FluidVector f_left = physical_flux(left, gamma);
    const FluidVector f_right = physical_flux(right, gamma);
    FluidVector flux;
    for (int n = 0; n < 5; ++n) {
      flux[n] = 0.5 * (f_left[n] + f_right[n] - speed * (u_right[n] - u_left[n]));
    }
    return flux;
  }

 private:
  double least_speed_;
};

}  // namespace

RELPLASMA_ANY_GAS;  // drop this if a formula of yours needs an ideal gas
RELPLASMA_PLUGIN(PlainFluxOf<TemplatePlugin>, "template_name", "Local Lax-Friedrichs flux");
