// How far a box reaches in curved coordinates: around an angle, and towards an axis.
#pragma once

#include "config/config.hpp"
#include "config/settings.hpp"

namespace relplasma {

/// How many cells beyond a side the centre of the last ghost cell lies.
inline constexpr double ghost_reach = FaceStencil::reach - 0.5;

/// Refuses more than a whole turn, and warns of a rounded 2 pi and of likely degrees.
void check_angles(Config& config, const Geometry& geometry, const Mesh& box);

/// Refuses a side if the box crosses an axis there, or its ghost cells do, which reach as far as
/// the coordinate `ghost`.
void check_clear_of_axis(Config& config, const Geometry& geometry, const Mesh& box, int axis,
                         int side, double ghost);

/// Warns of an axis with too few cells to get the volume right, or to lie between two axes.
void check_volume(Config& config, const Settings& settings);

}  // namespace relplasma
