// A star of radius 1 as a body in a Cartesian mesh. It spins about z, and its dipole is inclined.
#pragma once

#include <algorithm>
#include <cmath>

#include "relplasma/body.hpp"

namespace pulsar {

using namespace relplasma;

/// The time in which a star spins up.
inline constexpr double spin_up = 2;

class ObliqueStar final : public Problem::ConductingBody, public Problem::MovingPotential {
 public:
  ObliqueStar(double spin, double inclination) : spin_(spin), inclination_(inclination) {}

  /// `first_torque` is the history column of the spin-down torque, which the aligning one follows.
  void prepare(double moment, double luminosity_unit, std::size_t first_torque) {
    moment_ = moment;
    unit_ = luminosity_unit;
    first_torque_ = first_torque;
  }

  [[nodiscard]] bool contains(const Vec3& position) const override {
    return dot(position, position) < 1;
  }

  [[nodiscard]] Vec3 matter_velocity(const Vec3& position, double time) const override {
    return cross({0, 0, spin_ * std::min(1.0, time / spin_up)}, position);
  }

  // The torque towards the dipole tilts the spin towards it.
  void report_load(const Load& load, std::span<double> columns) const override {
    const double angle = phase(load.time);
    columns[0] = -load.power / unit_;
    columns[first_torque_] = -load.torque.z * spin_ / unit_;
    columns[first_torque_ + 1] =
        dot(load.torque, {std::cos(angle), std::sin(angle), 0}) * spin_ / unit_;
  }

  [[nodiscard]] Vec3 potential(const Vec3& position, double time) const {
    return cross(axis(time), profile(position));
  }

  [[nodiscard]] int potential_terms() const override { return 2; }
  [[nodiscard]] Vec3 term_shape(int term, const Vec3& position) const override {
    return cross(term == 0 ? Vec3{1, 0, 0} : Vec3{0, 1, 0}, profile(position));
  }
  [[nodiscard]] double term_weight(int term, double time) const override {
    return axis(time)[term];
  }

 private:
  [[nodiscard]] double phase(double time) const {
    return spin_ * (time < spin_up ? time * time / (2 * spin_up) : time - spin_up / 2);
  }

  [[nodiscard]] Vec3 axis(double time) const {
    const double across = std::sin(inclination_), angle = phase(time);
    return {across * std::cos(angle), across * std::sin(angle), std::cos(inclination_)};
  }

  // Inside, the polynomial that meets 1/r^3 with three derivatives, so that the current is smooth.
  [[nodiscard]] Vec3 profile(const Vec3& position) const {
    const double r2 = dot(position, position);
    const double f =
        r2 > 1 ? 1 / (r2 * std::sqrt(r2)) : (105 + r2 * (-189 + r2 * (135 - 35 * r2))) / 16;
    return moment_ * f * position;
  }

  double spin_, inclination_;
  double moment_ = 1, unit_ = 1;
  std::size_t first_torque_ = 0;
};

}  // namespace pulsar
