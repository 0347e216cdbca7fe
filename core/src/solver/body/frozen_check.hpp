// Whether a body's velocity is allowed, and carries the background field along.
#pragma once

#include "solver/body/potential.hpp"
#include "solver/body/region.hpp"

namespace relplasma {

/// It looks at a few hundred of the body's cells, some in each part, with differences far finer
/// than the mesh's. So the verdict is on the formulas, and not on the mesh's truncation error.
class FrozenCheck {
 public:
  /// After BodyRegion::check().
  FrozenCheck(const Plan& plan, const TileTeam& team, const BodyRegion& region,
              const BackgroundPotential& potential);

  /// What is amiss at this time, or nothing. Every rank must call it.
  [[nodiscard]] std::string fault(double time) const;

 private:
  struct Point {
    Vec3 position;
    Metric metric;
    BackgroundPotential::Shapes shapes;
    Vec3 given;  ///< the part of the background that comes from no potential
  };
  struct Sample {
    Index cell;  ///< in the mesh
    Point middle;
    std::array<std::array<Point, 2>, 3> beside{};  ///< by axis, just below and just above
  };
  /// The greatest of a residual, and then of the terms that should cancel in it.
  using Balance = std::array<double, 2>;

  [[nodiscard]] Point point(const Vec3& position) const;
  [[nodiscard]] Vec3 velocity(const Point& at, double time) const;
  /// The derivative along the length of an axis.
  template <class Value>
  [[nodiscard]] Vec3 slope(const Sample& sample, int axis, const Value& value) const;
  [[nodiscard]] double width(const Sample& sample) const;

  [[nodiscard]] Balance slip_of_potential(const Sample& sample, double time) const;
  [[nodiscard]] Balance slip_of_given_field(const Sample& sample, double time) const;
  [[nodiscard]] Balance jump_of_velocity(const Sample& sample, double time) const;
  /// The residual's share on the whole mesh.
  [[nodiscard]] double share(Balance (FrozenCheck::*test)(const Sample&, double) const,
                             double time) const;

  const Plan& plan_;
  const BackgroundPotential& potential_;
  std::vector<Sample> samples_;
};

}  // namespace relplasma
