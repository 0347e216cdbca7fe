// Michel's steady radial inflow of an ideal gas onto a hole of mass 1 without spin.
#pragma once

#include <cmath>

#include "relplasma/error.hpp"

class Michel {
 public:
  struct Flow {
    double rho;  ///< over that at the sonic radius
    double temperature;
    double u;  ///< dr/dtau
  };

  Michel() = default;
  Michel(double gamma, double sonic_radius) : gamma_(gamma), radius_(sonic_radius) {
    const double sound2 = 1 / (2 * radius_ - 3);
    if (!(sound2 > 0 && sound2 < gamma - 1)) {
      throw relplasma::InputError(
          "sound in this gas is too slow for so small a problem.sonic_radius; it must exceed "
          "(3 + 1/(gamma - 1))/2");
    }
    temperature_ = sound2 / (gamma * (1 - sound2 / (gamma - 1)));
    bernoulli_ = bernoulli(radius_, flow(radius_, 0));
    // Of a stiffer gas, the flow through this point may not reach far.
    if (bernoulli_ <= 1) {
      throw relplasma::InputError(
          "no flow from infinity has this problem.sonic_radius; lower it, or gamma");
    }
  }

  /// Bernoulli's law has a subsonic and a supersonic root, which meet at the sonic radius.
  [[nodiscard]] Flow at(double r) const {
    double low = -40, high = 40;
    for (int halving = 0; halving < 60; ++halving) {
      const double middle = (low + high) / 2;
      const Flow trial = flow(r, middle);
      const double u2 = trial.u * trial.u;
      const bool supersonic = u2 * enthalpy(trial) > gamma_ * trial.temperature * (1 - 2 / r + u2);
      const bool between = bernoulli(r, trial) < bernoulli_;
      const bool too_thin = r > radius_ ? supersonic || between : supersonic && !between;
      (too_thin ? low : high) = middle;
    }
    return flow(r, low);
  }

 private:
  [[nodiscard]] Flow flow(double r, double log_rho) const {
    const double rho = std::exp(log_rho);
    return {rho, temperature_ * std::exp((gamma_ - 1) * log_rho),
            -std::sqrt(radius_ / 2) * radius_ / (rho * r * r)};
  }
  [[nodiscard]] double enthalpy(const Flow& flow) const {
    return 1 + gamma_ / (gamma_ - 1) * flow.temperature;
  }
  [[nodiscard]] double bernoulli(double r, const Flow& flow) const {
    return enthalpy(flow) * enthalpy(flow) * (1 - 2 / r + flow.u * flow.u);
  }

  double gamma_ = 0, radius_ = 0, temperature_ = 0, bernoulli_ = 0;
};
