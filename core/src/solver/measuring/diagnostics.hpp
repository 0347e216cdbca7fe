// What a row of the history measures.
#pragma once

#include <array>
#include <vector>

#include "relplasma/body.hpp"

namespace relplasma {

struct Norms {
  double l1 = 0;
  double l2 = 0;
  double max = 0;
};

/// Integrals over the domain, and norms away from the boundaries. All leave a body out.
struct Diagnostics {
  double mass_ion = 0;
  double mass_electron = 0;
  double energy_fluid = 0;
  double energy_field = 0;
  double entropy = 0;
  Norms div_b;
  Norms ampere;  ///< of the last step: 0 before the first, NaN if that step did not track it
  Norms gauss;
  std::vector<double> problem;  ///< Problem::history_columns()
  std::vector<double> budget;   ///< budget_columns()
  std::vector<double> last;     ///< census_columns(), and then output.integrals

  double energy_total = 0;
  double energy_debt = 0;
  Vec3 momentum;
  double energy_electric = 0;
  double energy_magnetic = 0;
  std::array<double, 2> energy_species{};
  double e_dot_j = 0;
  double lorentz_max = 0;
  double grid_noise = 0;               ///< the share of the cells that zigzag
  double plasma_frequency = 0;         ///< the greatest
  double lopsided_frequency = 0;       ///< the greatest where the species don't mirror each other
  Problem::ConductingBody::Load load;  ///< known where `ampere` is
};

}  // namespace relplasma
