// The slope limiters that schemes offer under the parameter `limiter`.
#pragma once

#include <algorithm>
#include <string>
#include <type_traits>

#include "relplasma/parameters.hpp"

namespace relplasma {

enum class Limiter { minmod, mc, none };

inline Limiter declare_limiter(Parameters& parameters) {
  const std::string name =
      parameters.choice("limiter", {"minmod", "mc", "none"},
                        "Slope limiter: mc (monotonized central) is sharper, none is first order");
  return name == "minmod" ? Limiter::minmod : name == "mc" ? Limiter::mc : Limiter::none;
}

/// The smaller of two numbers of one sign, or zero.
inline double minmod(double a, double b) {
  return std::clamp(a, std::min(b, 0.0), std::max(b, 0.0));
}

/// A cell's slope from the jumps on its two sides.
inline double limited_slope(Limiter limiter, double below, double above) {
  if (limiter == Limiter::none) return 0;
  const double least = minmod(below, above);
  return limiter == Limiter::minmod ? least : minmod(2 * least, 0.5 * (below + above));
}

/// Calls `use` with the limiter as a compile-time constant, so that no loop tests it.
template <class Use>
void with_limiter(Limiter limiter, Use&& use) {
  if (limiter == Limiter::minmod) use(std::integral_constant<Limiter, Limiter::minmod>{});
  if (limiter == Limiter::mc) use(std::integral_constant<Limiter, Limiter::mc>{});
  if (limiter == Limiter::none) use(std::integral_constant<Limiter, Limiter::none>{});
}

}  // namespace relplasma
