// From one fluid to two, in one cell.
#pragma once

#include "relplasma/one_fluid.hpp"

namespace relplasma {

/// The densities of charge and current that the two fluids must have together.
struct Carried {
  double charge = 0;
  Vec3 current;
};

inline Vec3 velocity_of(const OneFluid& plasma) {
  return Fluid{plasma.rho, plasma.u, plasma.p}.velocity();
}
/// -v x B
inline Vec3 ideal_field(const OneFluid& plasma) { return cross(plasma.b, velocity_of(plasma)); }

/// Without charge or current. It checks nothing.
State neutral_state(const Physics& physics, const OneFluid& plasma);

/// Throws InputError, with the position, if the plasma is not physical or can't carry that much.
/// `role` is "initial" or such.
State two_fluids(const Physics& physics, const OneFluid& plasma, const Carried& carried,
                 const Mesh& mesh, const Index& cell, const char* role);

}  // namespace relplasma
