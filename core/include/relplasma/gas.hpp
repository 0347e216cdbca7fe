// The equation of state of one species.
#pragma once

#include <cmath>
#include <limits>

// Its own namespace keeps these names out of the way of a plugin's.
namespace relplasma::thermodynamics {

/// The `gamma` of the gas of Taub and Mathews, whose index falls from 5/3 when cold to 4/3 when
/// hot. It is no number, so a formula that only holds for an ideal gas can't give a wrong one.
inline constexpr double taub_mathews = std::numeric_limits<double>::quiet_NaN();

/// With T = p / rho, the enthalpy per mass is h = a T + sqrt(1 + b^2 T^2).
struct Gas {
  double gamma;
  bool ideal = !std::isnan(gamma);
  double a = ideal ? gamma / (gamma - 1) : 2.5;
  double b = ideal ? 0 : 1.5;
  /// The least and the greatest value of index().
  double softest = ideal ? gamma : 4.0 / 3, stiffest = ideal ? gamma : 5.0 / 3;

  // For an ideal gas alone.
  double k = gamma / (gamma - 1);
  double inverse_gamma = 1 / gamma;
  double inverse_gamma_less_1 = 1 / (gamma - 1);
  double inverse_k = 1 / k;

  bool operator==(const Gas& other) const { return a == other.a && b == other.b; }

  /// rho h, with the rest mass.
  [[nodiscard]] double enthalpy(double rho, double p) const {
    return ideal ? rho + a * p : a * p + std::hypot(rho, b * p);
  }
  /// The thermal energy in a proper volume.
  [[nodiscard]] double heat(double rho, double p) const {
    return ideal ? p / (gamma - 1) : p * (a - 1 + b * b * p / (std::hypot(rho, b * p) + rho));
  }
  /// The ratio of specific heats.
  [[nodiscard]] double index(double rho, double p) const {
    return ideal ? gamma : 1 + 1 / (a - 1 + b * b * p / std::hypot(rho, b * p));
  }
  /// The square of the speed of sound.
  [[nodiscard]] double sound2(double rho, double p) const {
    return index(rho, p) * p / enthalpy(rho, p);
  }
  /// Per mass, and but for a constant.
  [[nodiscard]] double entropy(double rho, double p) const {
    return (a - 1) * std::log(p / rho) + b * std::asinh(b * p / rho) - std::log(rho);
  }
  /// The p / rho to which one of `temperature` rises as ln rho rises by `compression`, at a fixed
  /// entropy.
  [[nodiscard]] double compressed(double temperature, double compression) const {
    if (ideal) return temperature * std::exp((gamma - 1) * compression);
    const double y = temperature * (std::hypot(1.0, b * temperature) + b * temperature) *
                     std::exp(compression / b);
    return y / std::sqrt(1 + 2 * b * y);
  }
};

}  // namespace relplasma::thermodynamics
