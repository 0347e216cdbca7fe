// The interface of a time integrator: an additive Runge-Kutta method for dU/dt = L(U) + S(U),
// with L the transport and S the source.
#pragma once

#include <limits>
#include <vector>

#include "relplasma/plugin.hpp"

namespace relplasma {

/// Stage n combines the n stages before it, then solves for its own source:
///   U_n = U + dt sum_j (transport[j] L(U_j) + source[j] S(U_j)) + dt implicit S(U_n)
/// An integrator states these weights, and the solver takes each stage through its pipeline.
struct Stage {
  std::vector<double> transport = {};
  std::vector<double> source = {};
  double implicit = 0;
};

/// The fastest time scales of the source anywhere on the mesh.
struct SourceRates {
  double oscillation = 0;  ///< plasma and cyclotron frequencies combined
  double friction = 0;
};

class RELPLASMA_API TimeIntegrator : public Plugin {
 public:
  static constexpr const char* kind = "integrator";

  /// The first stage has no weights but `implicit`. The last is the new state.
  [[nodiscard]] virtual std::vector<Stage> stages() const = 0;

  [[nodiscard]] virtual double default_cfl(int dimension) const = 0;

  /// Whether the solver should measure the source's rates and obey source_step().
  [[nodiscard]] virtual bool limited_by_source() const { return false; }
  [[nodiscard]] virtual double source_step(const SourceRates& /*rates*/) const {
    return std::numeric_limits<double>::infinity();
  }
};

}  // namespace relplasma
