// The background field's vector potential at any time.
#pragma once

#include <span>
#include <vector>

#include "solver/plan/plan.hpp"

namespace relplasma {

/// The problem's potential at the start, plus the change of its moving one since then. Its
/// functions throw what the problem throws.
class BackgroundPotential {
 public:
  /// What is fixed at one position: the part that does not move, and then each term's shape.
  using Shapes = std::vector<Vec3>;

  /// One time, with its weights.
  struct Moment {
    double time;
    std::vector<double> weights;
  };

  explicit BackgroundPotential(const Plan& plan);

  /// Whether the run has a body and a background field, and that comes from a potential.
  [[nodiscard]] bool present() const { return present_; }
  [[nodiscard]] bool moves() const { return moving_ != nullptr; }
  [[nodiscard]] int terms() const { return moves() ? moving_->potential_terms() : 0; }
  [[nodiscard]] bool has_remainder() const { return has_remainder_; }

  [[nodiscard]] Vec3 shape(int term, const Vec3& position) const {
    return moving_->term_shape(term, position);
  }
  [[nodiscard]] Vec3 remainder(const Vec3& position, double time) const {
    return has_remainder_ ? moving_->potential_remainder(position, time).value_or(Vec3{}) : Vec3{};
  }
  [[nodiscard]] Shapes shapes(const Vec3& position) const;
  void set(Moment& moment, double time) const;
  [[nodiscard]] Moment moment(double time) const;
  [[nodiscard]] Vec3 at(const Vec3& position, const Shapes& shapes, const Moment& moment) const;

  /// The derivative in time takes three moments this far apart, from its own time on. It looks
  /// forwards, as a formula need not hold before the start.
  [[nodiscard]] double time_step() const { return 1e-3 * plan_.transport_step(1); }
  [[nodiscard]] Vec3 rate(const Vec3& position, const Shapes& shapes,
                          std::span<const Moment, 3> moments) const;

 private:
  const Plan& plan_;
  const Problem::MovingPotential* moving_ = nullptr;
  bool present_ = false;
  bool has_remainder_ = false;
  Moment start_{};
};

}  // namespace relplasma
