// Fishbone and Moncrief's torus around a hole of mass 1: an isentropic gas with a uniform u_phi
// u^t.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include "barotrope.hpp"
#include "relplasma/geometry.hpp"

class Torus {
  using Vec3 = relplasma::Vec3;

 public:
  struct Gas {
    double rho;  ///< over that at the centre; 0 outside
    double temperature;
    double u;  ///< along phi, in the local frame
  };

  Torus(const relplasma::Geometry& geometry, double spin, const Barotrope& plasma, double edge,
        double centre)
      : geometry_(&geometry), plasma_(plasma), edge_(edge) {
    const double root = std::sqrt(centre), r15 = centre * root;
    // The centre is on a circular orbit.
    momentum_ = (centre * centre - 2 * spin * root + spin * spin) * (r15 + spin) /
                (r15 * (r15 - 3 * root + 2 * spin));
    const auto on_equator = [&](double r) { return potential({r, relplasma::pi / 2, 0}); };
    surface_ = on_equator(edge);
    double cusp = centre;
    while (on_equator(0.9999 * cusp) < on_equator(cusp)) cusp *= 0.9999;
    if (!(momentum_ > 0 && cusp < centre && on_equator(1.001 * centre) < on_equator(centre))) {
      throw relplasma::InputError(
          "no torus has its problem.centre so near the hole; without spin it must exceed 9");
    }
    if (!(cusp < edge && edge < centre)) {
      throw relplasma::InputError(
          "no torus has this problem.inner_edge: it must lie between problem.centre and r = " +
          std::to_string(cusp) + ", inside which the gas would fall");
    }
    if (surface_ <= (std::log(2.0) - 1) / 2) {
      throw relplasma::InputError(
          "this torus has no outer edge; move problem.inner_edge nearer to problem.centre");
    }
    central_temperature_ = temperature({centre, relplasma::pi / 2, 0});
  }

  [[nodiscard]] Gas at(const Vec3& position) const {
    const double heat = temperature(position);
    return {plasma_.density(heat, central_temperature_), heat,
            std::sqrt((stretch(geometry_->metric(position)) - 1) / 2)};
  }
  [[nodiscard]] double central_pressure() const { return central_temperature_; }

 private:
  // 1 + 2 u^2
  [[nodiscard]] double stretch(const relplasma::Metric& m) const {
    return std::hypot(1.0, 2 * momentum_ * m.lapse / m.scale.z);
  }
  // The logarithm of the enthalpy, but for a constant.
  [[nodiscard]] double potential(const Vec3& position) const {
    const relplasma::Metric m = geometry_->metric(position);
    const double s = stretch(m);
    return (std::log((1 + s) / (m.lapse * m.lapse)) - s) / 2 - momentum_ * m.drag;
  }
  [[nodiscard]] double temperature(const Vec3& position) const {
    if (position.x < edge_) return 0;
    return plasma_.temperature(std::max(0.0, std::expm1(potential(position) - surface_)));
  }

  const relplasma::Geometry* geometry_;
  Barotrope plasma_;
  double edge_;
  double momentum_ = 0, surface_ = 0, central_temperature_ = 0;
};
