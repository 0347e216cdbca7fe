// From a problem's states at points to the solver's arrays.
#pragma once

#include <string>
#include <vector>

#include "solver/solver.hpp"
#include "solver/tile_team.hpp"

namespace relplasma {

/// The state at a cell's centre, with the curl of the vector potential on its corners added to B.
State sample_initial_state(const Problem& problem, const Mesh& mesh, const Index& cell);

/// Throws InputError, with the position, unless the state is physical. `role` is "initial" or such.
void require_physical(const State& state, const Mesh& mesh, const Index& cell, const char* role);

void store_primitives(const State& state, const View& primitives, const Index& cell);

/// Fills the conserved variables. Every rank must call it.
void set_initial_state(const Plan& plan, TileTeam& team, const View& conserved);

/// What is amiss with a start that has these diagnostics. Every rank must call it.
std::vector<std::string> start_warnings(const Plan& plan, const Diagnostics& start,
                                        const ConstView& primitives);

/// "cell (3, 4) at x = 0.1, y = 0.2"
std::string describe_cell(const Mesh& mesh, const Index& cell);

inline constexpr std::array species_names{"ion", "electron"};

}  // namespace relplasma
