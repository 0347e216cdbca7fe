// The implicit stage. Its views hold the whole state, unless a comment says otherwise.
#pragma once

#include "kernels/fluid/primitives.hpp"

namespace relplasma::kernels {

/// A view without data is left out.
struct SolveTask {
  Physics physics;
  double tau = 0;
  Index cells{};
  ConstView start;
  View primitives;
  /// Where `start` has the total energy and momentum that the stage must keep, or -1.
  int totals = -1;
  int debt = -1;          ///< where `primitives` then gets the debt over the mass
  ConstView resistivity;  ///< one variable, in place of the constant
  ConstView background;   ///< one variable: a fixed charge density, which the totals push on
  ConstView gauss_share;  ///< one variable: psi, in place of 1
  std::optional<double> electron_heat_share;
  /// Gets tau S for the fluids' momenta and energies and for E; with totals, for the total
  /// momentum too. What the totals give to the fluids is no part of S.
  View source;
  View failed;  ///< one variable, set to 1 in every cell that fails
  Upcoming upcoming;
  ConstView upcoming_strides;
  ConstView lapse;  ///< one variable: a factor on tau
};

/// Solves U = start + tau S(U) for the primitives of U, however stiff the source. `start` need not
/// be admissible. Returns the first cell where no physical solution was found.
extern std::optional<FailedCell> (*const solve_implicit)(const SolveTask& task);

}  // namespace relplasma::kernels
