// The plasma of a torus, whose pressure depends on its density alone: dp = rho dh.
#pragma once

#include <array>
#include <cmath>

#include "relplasma/physics.hpp"

/// Two species of one gas, in a fixed ratio of temperatures. A `temperature` is their total p/rho.
class Barotrope {
 public:
  /// `unit` is the plasma at a total rho and p of 1.
  Barotrope(const relplasma::thermodynamics::Gas& gas, const relplasma::State& unit)
      : gas_(gas), parts_{unit.ion, unit.electron} {}

  /// At which the enthalpy per mass is 1 + `excess`.
  [[nodiscard]] double temperature(double excess) const {
    if (gas_.ideal) return excess * (gas_.gamma - 1) / gas_.gamma;
    // The excess is convex, so Newton's method comes down to its root.
    double temperature = excess / gas_.a;
    for (int iteration = 0; iteration < 8; ++iteration) {
      double error = -excess, slope = 0;
      for (const auto& [rho, u, share] : parts_) {
        const double p = share * temperature;
        error += p + gas_.heat(rho, p);
        slope += share / (1 - 1 / gas_.index(rho, p));
      }
      temperature -= error / slope;
    }
    return temperature;
  }

  /// Over the density at the temperature `reference`.
  [[nodiscard]] double density(double temperature, double reference) const {
    if (gas_.ideal) return std::pow(temperature / reference, 1 / (gas_.gamma - 1));
    double compression = 0;
    for (const auto& [rho, u, share] : parts_) {
      compression +=
          share * (gas_.entropy(rho, share * temperature) - gas_.entropy(rho, share * reference));
    }
    return std::exp(compression);
  }

 private:
  relplasma::thermodynamics::Gas gas_;
  std::array<relplasma::Fluid, 2> parts_;
};
