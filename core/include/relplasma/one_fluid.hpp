// A problem in the variables of ideal MHD. The solver derives the two fluids and E from them.
#pragma once

#include <optional>

#include "relplasma/problem.hpp"

namespace relplasma {

struct OneFluid {
  double rho = 0;  ///< the sum of the two proper densities
  Vec3 u;          ///< four-velocity of the frame in which E vanishes; see four_velocity()
  double p = 0;    ///< the sum of the two pressures
  Vec3 b;
  double temperature_ratio = 1;  ///< T_e/T_i, where T goes as p/(|r| rho)
};

/// The solver takes differences of these states, so it also asks for them up to three cells beyond
/// the box, and for a boundary's up to two cells inside it.
class RELPLASMA_API Problem::OneFluidStates {
 public:
  virtual ~OneFluidStates() = default;

  /// The curl of Problem::vector_potential() is added to its B.
  [[nodiscard]] virtual OneFluid initial_plasma(const Vec3& position) const = 0;

  /// These two have the whole of B. They are asked where Problem::boundary_state() and
  /// Problem::exact_solution() give nothing. By default a boundary holds the initial plasma.
  [[nodiscard]] virtual std::optional<OneFluid> boundary_plasma(const Vec3& /*position*/,
                                                                double /*time*/) const {
    return std::nullopt;
  }
  [[nodiscard]] virtual std::optional<OneFluid> exact_plasma(const Vec3& /*position*/,
                                                             double /*time*/) const {
    return std::nullopt;
  }
};

/// Derive from this in place of Problem, and give initial_plasma() in place of initial_state().
class RELPLASMA_API OneFluidProblem : public Problem, public Problem::OneFluidStates {
 public:
  [[nodiscard]] const Problem::OneFluidStates* one_fluid_states() const final { return this; }
  [[nodiscard]] State initial_state(const Vec3& /*position*/) const final { return {}; }
};

}  // namespace relplasma
