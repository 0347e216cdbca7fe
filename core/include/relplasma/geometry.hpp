// The interface of a geometry: a stationary spacetime whose spatial metric is diagonal.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "relplasma/plugin.hpp"

namespace relplasma {

struct Coordinate {
  std::string name;  ///< formulas take it beside x, y or z
  /// Where a mesh that lacks this axis lies, and the factor that completes an integral along it.
  double place = 0;
  double extent = 1;
};

/// The mesh is made from it, so its functions are called before prepare().
class RELPLASMA_API Geometry : public Plugin {
 public:
  static constexpr const char* kind = "geometry";

  /// It is asked about five cells beyond the mesh too. A boundary on which scale.z is 0 is an axis.
  [[nodiscard]] virtual Metric metric(const Vec3& position) const = 0;

  [[nodiscard]] virtual std::array<Coordinate, 3> coordinates() const {
    return {{{"x"}, {"y"}, {"z"}}};
  }
  /// The coordinate along which stars spin, and of which angular_momentum is the momentum.
  [[nodiscard]] virtual int azimuth() const { return 2; }
  /// The x at which the lapse vanishes.
  [[nodiscard]] virtual std::optional<double> horizon() const { return std::nullopt; }

  /// Where a point lies in a Cartesian picture.
  [[nodiscard]] virtual Vec3 draw(const Vec3& position) const { return position; }
  /// The two axes of that picture which show a 2-D mesh.
  [[nodiscard]] virtual std::array<int, 2> picture_plane() const { return {0, 1}; }

  /// Whether the metric is the default one everywhere, which allows the faster kernels.
  [[nodiscard]] virtual bool is_cartesian() const { return false; }

  /// A sentence on what to do instead, if a mesh of this dimension is refused because it reaches an
  /// axis or a centre, or lacks a coordinate along which the metric changes.
  [[nodiscard]] virtual std::string axis_advice(int /*dimension*/) const { return {}; }
};

}  // namespace relplasma
