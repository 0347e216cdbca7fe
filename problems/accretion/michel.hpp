// Michel's steady radial inflow of a gas onto a hole of mass 1 without spin.
#pragma once

#include <cmath>
#include <map>

#include "relplasma/error.hpp"
#include "relplasma/gas.hpp"

class Michel {
  using Gas = relplasma::thermodynamics::Gas;

 public:
  struct Flow {
    double rho;  ///< over that at the sonic radius
    double temperature;
    double u;  ///< dr/dtau
  };

  Michel() = default;
  Michel(const Gas& gas, double sonic_radius) : gas_(gas), radius_(sonic_radius) {
    const double sound2 = 1 / (2 * radius_ - 3);
    if (!(sound2 > 0 && sound2 < gas.softest - 1)) {
      throw relplasma::InputError(
          "sound in this gas is too slow for so small a problem.sonic_radius; it must exceed "
          "(3 + 1/(gamma - 1))/2, with the gamma of the hot gas");
    }
    temperature_ = temperature_for(sound2);
    bernoulli_ = bernoulli(radius_, flow(radius_, 0));
    // Of a stiffer gas, the flow through this point may not reach far.
    if (bernoulli_ <= 1) {
      throw relplasma::InputError(
          "no flow from infinity has this problem.sonic_radius; lower it, or gamma");
    }
  }

  /// Stores the flow at this radius, as the history asks for it in every cell and row.
  void remember(double r) { known_[r] = at(r); }

  /// Bernoulli's law has a subsonic and a supersonic root, which meet at the sonic radius.
  [[nodiscard]] Flow at(double r) const {
    if (const auto known = known_.find(r); known != known_.end()) return known->second;
    double low = -40, high = 40;
    for (int halving = 0; halving < 60; ++halving) {
      const double middle = (low + high) / 2;
      const Flow trial = flow(r, middle);
      const double u2 = trial.u * trial.u;
      const bool supersonic = u2 * enthalpy(trial) > gas_.index(1, trial.temperature) *
                                                         trial.temperature * (1 - 2 / r + u2);
      const bool between = bernoulli(r, trial) < bernoulli_;
      const bool too_thin = r > radius_ ? supersonic || between : supersonic && !between;
      (too_thin ? low : high) = middle;
    }
    return flow(r, low);
  }

 private:
  [[nodiscard]] double temperature_for(double sound2) const {
    if (gas_.ideal) return sound2 / (gas_.gamma * (1 - sound2 / (gas_.gamma - 1)));
    double low = -40, high = 40;
    for (int halving = 0; halving < 60; ++halving) {
      const double middle = (low + high) / 2;
      (gas_.sound2(1, std::exp(middle)) < sound2 ? low : high) = middle;
    }
    return std::exp(low);
  }
  [[nodiscard]] Flow flow(double r, double log_rho) const {
    const double rho = std::exp(log_rho);
    return {rho, gas_.compressed(temperature_, log_rho),
            -std::sqrt(radius_ / 2) * radius_ / (rho * r * r)};
  }
  [[nodiscard]] double enthalpy(const Flow& flow) const {
    return gas_.enthalpy(1, flow.temperature);
  }
  [[nodiscard]] double bernoulli(double r, const Flow& flow) const {
    return enthalpy(flow) * enthalpy(flow) * (1 - 2 / r + flow.u * flow.u);
  }

  std::map<double, Flow> known_;
  Gas gas_{5.0 / 3};
  double radius_ = 0, temperature_ = 0, bernoulli_ = 0;
};
