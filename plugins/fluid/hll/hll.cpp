// The flux of Harten, Lax and van Leer: one averaged state between the slowest and fastest wave.
#include <algorithm>

#include "relplasma/plain_flux.hpp"

namespace {

using namespace relplasma;

FluidVector hll(const Fluid& left, const Fluid& right, double gamma) {
  const auto [left_slow, left_fast] = wave_speeds(left, gamma);
  const auto [right_slow, right_fast] = wave_speeds(right, gamma);
  // Including 0 makes the one formula upwind when the flow is supersonic.
  const double slow = std::min({left_slow, right_slow, 0.0});
  const double fast = std::max({left_fast, right_fast, 0.0});

  const FluidVector u_left = conserved(left, gamma);
  const FluidVector u_right = conserved(right, gamma);
  const FluidVector f_left = physical_flux(left, gamma);
  const FluidVector f_right = physical_flux(right, gamma);
  FluidVector flux;
  for (int n = 0; n < 5; ++n) {
    flux[n] = (fast * f_left[n] - slow * f_right[n] + slow * fast * (u_right[n] - u_left[n])) /
              (fast - slow);
  }
  return flux;
}

}  // namespace

RELPLASMA_ANY_GAS;
RELPLASMA_PLUGIN(PlainFlux<hll>, "hll",
                 "HLL flux on reconstructed primitives, in plain scalar code");
