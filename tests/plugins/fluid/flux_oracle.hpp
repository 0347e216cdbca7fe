// The entropy-stable flux as docs/schemes.md states it, unsimplified and in long double.
#pragma once

#include <array>
#include <cmath>
#include <complex>

#include "relplasma/physics.hpp"

namespace relplasma::oracle {

using Long = long double;
using Five = std::array<Long, 5>;

inline Long dot(const Five& a, const Five& b) {
  Long sum = 0;
  for (int n = 0; n < 5; ++n) sum += a[n] * b[n];
  return sum;
}

inline Five difference(Five a, const Five& b) {
  for (int n = 0; n < 5; ++n) a[n] -= b[n];
  return a;
}

inline Five entropy_variables(const Five& w, Long gamma) {
  const auto [rho, ux, uy, uz, p] = w;
  const Long beta = rho / p;
  const Long s = std::log(p) - gamma * std::log(rho);
  return {(gamma - s) / (gamma - 1) + beta, ux * beta, uy * beta, uz * beta,
          -std::sqrt(1 + ux * ux + uy * uy + uz * uz) * beta};
}

/// The derivatives of U and of its flux along x, in the direction `dv` of the entropy variables.
/// A complex step gives them to rounding.
inline std::array<Five, 2> derivatives(const Five& w, const Five& dv, Long gamma) {
  using Complex = std::complex<Long>;
  constexpr Long step = 1e-60L;
  const Five real = entropy_variables(w, gamma);
  std::array<Complex, 5> v;
  for (int n = 0; n < 5; ++n) v[n] = {real[n], step * dv[n]};
  const Complex beta = std::sqrt(v[4] * v[4] - v[1] * v[1] - v[2] * v[2] - v[3] * v[3]);
  const Complex rho = std::exp(v[0] - beta - (gamma + std::log(beta)) / (gamma - 1));
  const Complex p = rho / beta;
  const Complex h = rho + gamma / (gamma - 1) * p;
  const std::array<Complex, 5> u{0, v[1] / beta, v[2] / beta, v[3] / beta, -v[4] / beta};
  std::array<Five, 2> result{};
  for (int n = 0; n < 5; ++n) {
    const Complex carried = n == 0 ? rho : h * u[n];
    result[0][n] = (carried * u[4] - (n == 4 ? p : Complex())).imag() / step;
    result[1][n] = (carried * u[1] + (n == 1 ? p : Complex())).imag() / step;
  }
  return result;
}

struct Wave {
  Five r;
  Long norm;
  Long speed;
};

inline std::array<Wave, 5> waves(const Five& w, Long gamma) {
  const Long rho = w[0], ux = w[1], uy = w[2], uz = w[3], p = w[4];
  const Long k = gamma / (gamma - 1), h = rho + k * p, beta = rho / p, c2 = gamma * p / h;
  const Long u2 = ux * ux + uy * uy + uz * uz, g = std::sqrt(1 + u2);
  const Long t = std::sqrt(1 + uy * uy + uz * uz);
  const auto shear = [&](Long e0, Long ex, Long ey, Long ez) {
    return Wave{{rho * e0, h * (e0 * ux + g * ex), h * (e0 * uy + g * ey), h * (e0 * uz + g * ez),
                 2 * h * g * e0},
                g * h * beta,
                ux / g};
  };
  const auto sound = [&](Long sign) {
    const Long speed =
        ((1 - c2) * ux * g + sign * std::sqrt(c2 * (t * t - c2 * (uy * uy + uz * uz)))) /
        (g * g - c2 * u2);
    const Long a = ux - speed * g, e0 = speed + a * g, d = -a * beta / gamma,
               q = (d - k * a) * g + e0;
    return Wave{{g * d + rho * e0 / h, q * ux + g * (1 + a * ux), (q + g * a) * uy,
                 (q + g * a) * uz, (q + e0) * g + a},
                2 * beta * a * (a * g / (gamma * p) - e0 / h),
                speed};
  };
  return {sound(-1), sound(1), Wave{{g, g * ux, g * uy, g * uz, g * g}, k * g / rho, ux / g},
          shear(g * uy / t, ux * uy / t, 1 + uy * uy / (1 + t), uy * uz / (1 + t)),
          shear(g * uz / t, ux * uz / t, uy * uz / (1 + t), 1 + uz * uz / (1 + t))};
}

inline Long log_mean(Long a, Long b) { return a == b ? a : (b - a) / std::log1p((b - a) / a); }

inline Long minmod(Long a, Long b) { return a * b <= 0 ? 0 : std::abs(a) < std::abs(b) ? a : b; }

/// What the flux with the minmod limiter subtracts from the entropy-conservative one.
inline Five dissipation(const std::array<Five, 4>& cells, Long gamma) {
  const Five &l = cells[1], &r = cells[2];
  const Long rho = log_mean(l[0], r[0]);
  const auto all = waves({rho, (l[1] + r[1]) / 2, (l[2] + r[2]) / 2, (l[3] + r[3]) / 2,
                          rho / log_mean(l[0] / l[4], r[0] / r[4])},
                         gamma);
  const Long speed = std::max(std::abs(all[0].speed), std::abs(all[1].speed));
  Five sum{};
  for (const Wave& wave : all) {
    std::array<Long, 3> j{};
    for (int n = 0; n < 3; ++n) {
      j[n] = dot(wave.r, difference(entropy_variables(cells[n + 1], gamma),
                                    entropy_variables(cells[n], gamma)));
    }
    const Long jump = j[1] - (minmod(j[0], j[1]) + minmod(j[1], j[2])) / 2;
    for (int n = 0; n < 5; ++n) sum[n] += speed / 2 * wave.r[n] / wave.norm * jump;
  }
  return sum;
}

}  // namespace relplasma::oracle
