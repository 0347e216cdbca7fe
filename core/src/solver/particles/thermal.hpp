// The velocities of a relativistic gas in equilibrium.
#pragma once

#include "relplasma/random.hpp"

namespace relplasma {

/// A four-velocity from the Maxwell-Juttner distribution of a gas that moves with the four-velocity
/// `flow`, as the mesh counts its particles. `temperature` is p / rho.
Vec3 thermal_velocity(double temperature, const Vec3& flow, const Random& random);

}  // namespace relplasma
