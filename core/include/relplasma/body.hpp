// How a problem sets a conducting body into the mesh, and moves the field that is frozen into it.
#pragma once

#include <optional>
#include <span>

#include "relplasma/problem.hpp"

namespace relplasma {

/// A fixed region of perfect conductor, whose matter may move within it.
class RELPLASMA_API Problem::ConductingBody {
 public:
  /// What the surroundings do to the body, in the mean over the step before a row of the history.
  struct Load {
    double time = 0;  ///< the middle of that step
    double power = 0;
    Vec3 force;
    Vec3 torque;  ///< about the origin; in a curved geometry, only along its azimuth
  };

  virtual ~ConductingBody() = default;

  [[nodiscard]] virtual bool contains(const Vec3& position) const = 0;

  /// The three-velocity of its matter, in the local frame. With a background field it must go on
  /// smoothly for two cells beyond the body.
  [[nodiscard]] virtual Vec3 matter_velocity(const Vec3& /*position*/, double /*time*/) const {
    return {};
  }

  /// Called after Problem::finish_history(), for those of its columns that depend on the load.
  virtual void report_load(const Load& /*load*/, std::span<double> /*columns*/) const {}
};

/// The part of the vector potential that depends on time, as the sum of its terms' weights times
/// their shapes, plus a remainder. The background field follows its change since the start.
class RELPLASMA_API Problem::MovingPotential {
 public:
  virtual ~MovingPotential() = default;

  /// A shape is sampled once, so terms cost almost nothing.
  [[nodiscard]] virtual int potential_terms() const = 0;
  [[nodiscard]] virtual Vec3 term_shape(int term, const Vec3& position) const = 0;
  [[nodiscard]] virtual double term_weight(int term, double time) const = 0;

  /// What is no such product. It is sampled in every cell at every stage. Give it everywhere and
  /// always, or never.
  [[nodiscard]] virtual std::optional<Vec3> potential_remainder(const Vec3& /*position*/,
                                                                double /*time*/) const {
    return std::nullopt;
  }
};

}  // namespace relplasma
