// The least changes to one cell's fluids that fit them to its field.
#pragma once

#include "solver/mesh/two_fluids.hpp"

namespace relplasma::regridding {

inline Fluid& fluid_of(State& state, int species) {
  return species == 0 ? state.ion : state.electron;
}

inline double energy_of(const Species& species, const Fluid& fluid) {
  return conserved(fluid, species.gamma)[4];
}

/// What the two fluids have.
Carried carried_by(const Physics& physics, const State& state);

/// rho h Gamma, the momentum for each unit of four-velocity.
double inertia_of(const Species& species, const Fluid& fluid);

/// The fluids' velocity, weighted by their inertia, which a change of current leaves alone.
Vec3 flow_of(const Physics& physics, const State& state);

/// Moves the plasma across B so that -v x B grows by `change`, to the extent that the field has
/// more inertia than the plasma.
void follow_field(const Physics& physics, State& state, const Vec3& change);

/// These return the share of what is asked that the fluids can't take. The first changes their
/// densities at a fixed temperature and velocity, and the second their velocities at a fixed
/// charge.
double add_charge(const Physics& physics, State& state, double charge);
double add_current(const Physics& physics, State& state, const Vec3& current);

}  // namespace relplasma::regridding
