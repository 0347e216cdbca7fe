// From a problem's states at points to the solver's arrays.
#pragma once

#include <string>
#include <vector>

#include "kernels/mobility.hpp"
#include "relplasma/one_fluid.hpp"
#include "solver/plan/plan.hpp"

namespace relplasma {

/// A place along one axis.
struct Plane {
  int axis;
  double position;
};

/// By the operator whose divergence the Maxwell scheme keeps. With a `plane`, only the component
/// normal to it, where the cell's row meets it.
Vec3 curl_of_potential(const Plan& plan, const Index& cell, const std::optional<Plane>& plane = {});

/// The state at the centre of a cell of the mesh, with the curl of the vector potential added to B.
/// That of a one-fluid problem has no charge and no current yet.
State sample_initial_state(const Plan& plan, const Index& cell);
/// The same as a one-fluid problem gives it.
OneFluid sample_initial_plasma(const Plan& plan, const Index& cell);
/// The initial B without that curl.
Vec3 given_field(const Problem& problem, const Vec3& position);

/// The initial B of a cell of the block or one of its ghost cells, and 0 in a corner of the mesh.
/// Throws InputError if it is `needed` and not finite.
Vec3 sample_initial_field(const Plan& plan, const Index& cell, bool needed);

/// What keeps a state from being physical, or nothing.
std::string fault_of(const State& state);
/// Throws InputError, with the position, unless the state is physical. `role` is "initial" or such.
void require_physical(const State& state, const Mesh& mesh, const Index& cell, const char* role);
[[noreturn]] void refuse(const Mesh& mesh, const Index& cell, const char* role,
                         const std::string& fault);

void store_fields(const State& state, const View& array, const Index& cell);
void store_primitives(const State& state, const View& primitives, const Index& cell);
void store_conserved(const Physics& physics, const State& state, const View& array,
                     const Index& cell);

/// "cell (3, 4) at x = 0.1, y = 0.2"
std::string describe_cell(const Mesh& mesh, const Index& cell);

inline constexpr std::array species_names{"ion", "electron"};

}  // namespace relplasma
