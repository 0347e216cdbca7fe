// The nonlinear dispersion relation of the circularly polarised wave:
//   v_s (omega h_s Gamma_s - r_s b0) = r_s omega b / k,   (omega^2 - k^2) b / k = kappa sum r D v.
#pragma once

#include <cmath>
#include <vector>

namespace circular_wave {

struct Component {
  double r = 0;  ///< charge-to-mass ratio
  double d = 0;  ///< density in the mesh's frame
  double h = 0;  ///< specific enthalpy
};

struct Mode {
  double omega = 0;
  double v_positive = 0;  ///< transverse speed of the positive species
  double v_negative = 0;
};

/// The point between `low` and `high` at which `function` changes sign, to rounding.
template <class Function>
double bisect(const Function& function, double low, double high) {
  const bool negative_at_low = function(low) < 0;
  for (;;) {
    const double middle = low + (high - low) / 2;
    if (middle <= low || middle >= high) return middle;
    ((function(middle) < 0) == negative_at_low ? low : high) = middle;
  }
}

struct Dispersion {
  Component positive, negative;
  double k = 0, b0 = 0, b = 0, kappa = 1;

  /// Every mode with a positive frequency, the lowest first.
  [[nodiscard]] std::vector<Mode> modes() const {
    // Above `highest`, the current would need a speed beyond light's.
    const double highest = std::sqrt(k * k + 2 * kappa * positive.r * positive.d * k / b);
    const auto mismatch = [this](double omega) { return momentum_balance(trial(omega)); };
    std::vector<Mode> found;
    double omega = 1e-12 * k;
    bool was_negative = mismatch(omega) < 0;
    while (omega < highest) {
      const double next = omega * 1.003;
      if ((mismatch(next) < 0) != was_negative) {
        found.push_back(trial(bisect(mismatch, omega, next)));
        was_negative = !was_negative;
      }
      omega = next;
    }
    return found;
  }

 private:
  static double inverse_lorentz(double v) { return std::sqrt(std::fmax(0.0, (1 - v) * (1 + v))); }

  [[nodiscard]] double current(double omega) const {
    return (omega - k) * (omega + k) * b / (k * kappa);
  }

  // The negative species gyrates against the wave, so its speed has one value, in (-1, 0).
  // Ampere's law then gives the other's.
  [[nodiscard]] Mode trial(double omega) const {
    const auto force = [&](double v) {
      return omega * negative.h * v - negative.r * (v * b0 + omega * b / k) * inverse_lorentz(v);
    };
    const double v = bisect(force, -1, 0);
    return {omega, (current(omega) - negative.r * negative.d * v) / (positive.r * positive.d), v};
  }

  // The two species' equations summed, in which the large terms of a stiff plasma have cancelled.
  // Dividing by the positive species' Lorentz factor keeps it continuous where |v| reaches 1.
  [[nodiscard]] double momentum_balance(const Mode& mode) const {
    const double negative_momentum =
        negative.d * negative.h * mode.v_negative / inverse_lorentz(mode.v_negative);
    return mode.omega * positive.d * positive.h * mode.v_positive +
           inverse_lorentz(mode.v_positive) *
               (mode.omega * negative_momentum - b0 * current(mode.omega));
  }
};

}  // namespace circular_wave
