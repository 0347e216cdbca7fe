// What a geometry is like at the edges of a box, from samples.
#pragma once

#include "config/config.hpp"
#include "config/settings.hpp"

namespace relplasma {

/// Points of the box that are off every plane of symmetry.
std::vector<Vec3> sample_points(const Mesh& box);

/// Refuses a box that reaches a horizon, or lacks an axis along which the geometry changes.
void check_box(const Config& config, const Geometry& geometry, const Mesh& box);

/// Whether a scale factor vanishes all over that side.
bool touches_axis(const Geometry& geometry, const Mesh& box, int axis, int side);

/// Likewise, but throws InputError, with the cause alone, for a kind of axis that the scheme can't
/// have.
bool ends_on_axis(const Geometry& geometry, const Mesh& box, int axis, int side);

bool repeats(const Geometry& geometry, const Mesh& box, int axis);

/// Refuses a star that outruns light at some time of the run.
void check_spin(Config& config, const Settings& settings);

/// Of the surface's spin `rate`, in a cell's local frame.
inline Vec3 corotation(const CurvedGrid& grid, const Metric& metric, double rate) {
  const int azimuth = grid.geometry() != nullptr ? grid.geometry()->azimuth() : 2;
  Vec3 velocity{0, 0, -metric.drag * metric.scale.z / metric.lapse};
  velocity[azimuth] += rate * metric.scale[azimuth] / metric.lapse;
  return velocity;
}

}  // namespace relplasma
