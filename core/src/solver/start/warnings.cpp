#include "solver/start/start.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "parallel/communicator.hpp"
#include "solver/mesh/box.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {
namespace {

// The most, anywhere, of the longer of the two species' skin depths.
double skin_depths_in_a_cell(const Plan& plan, const ConstView& primitives) {
  const Physics& physics = plan.physics();
  double most = 0;
  for_each_index({0, 0, 0}, plan.domain.cells, [&](const Index& cell) {
    const State s = state_at(primitives, cell);
    most = std::max(most,
                    std::min(mobility(physics.ion, s.ion), mobility(physics.electron, s.electron)));
  });
  world::max({&most, 1});
  return plan.sizes.widest * std::sqrt(physics.kappa * most);
}

// The most, anywhere, of Gamma times the lapse's relative change across a cell, over the speed of
// sound. Gamma is that of the motion along the change.
double coarseness_of_a_fall(const Plan& plan, const BodyRegion& body, const ConstView& primitives) {
  const Mesh& mesh = plan.domain.mesh;
  double most = 0;
  for_each_index({0, 0, 0}, plan.domain.cells, [&](const Index& cell) {
    if (body.contains(cell)) return;
    const State state = state_at(primitives, cell);
    const Index place = plus(plan.domain.first, cell);
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      for (const int s : {0, 1}) {
        const auto& [rho, u, p] = s == 0 ? state.ion : state.electron;
        if (std::abs(u[axis]) <= 1 || place[axis] + 1 == mesh.cells[axis]) continue;
        const double sound = std::sqrt(plan.physics().species(s).gas().sound2(rho, p));
        const double change =
            std::log(mesh.metric(neighbour(place, axis, 1)).lapse / mesh.metric(place).lapse);
        most = std::max(most, std::hypot(1.0, u[axis]) * std::abs(change) / sound);
      }
    }
  });
  world::max({&most, 1});
  return most;
}

}  // namespace

std::vector<std::string> start_warnings(const Plan& plan, const BodyRegion& body,
                                        const Diagnostics& start, const ConstView& primitives,
                                        bool adopted, bool renewed) {
  const Physics& physics = plan.physics();
  const double volume = plan.sizes.volume;
  const double gradient =
      std::sqrt(2 * physics.kappa * (start.energy_electric + start.energy_magnetic) / volume) /
      plan.sizes.narrowest;
  const double charge = physics.kappa / volume *
                        (std::abs(physics.ion.charge_to_mass) * start.mass_ion +
                         std::abs(physics.electron.charge_to_mass) * start.mass_electron);

  // Far above rounding, and far below what sampling a smooth field at the centres gives.
  constexpr double noticeable = 1e-10;
  std::vector<std::string> warnings;
  if (start.div_b.max > noticeable * gradient) {
    warnings.push_back(fmt::format(
        "the initial state breaks div B = 0: max |div B| = {:.3g}, mean {:.3g}; a B from a vector "
        "potential has no such error",
        start.div_b.max, start.div_b.l1));
  }
  // The charge flux diffuses an error away, and so small a one does no harm on the way.
  const double harmless = plan.run.settings.scheme.charge_flux && !adopted ? 1e-4 * charge : 0;
  if (start.gauss.max > noticeable * (gradient + charge) + harmless) {
    warnings.push_back(fmt::format(
        "the initial state breaks Gauss's law: max |div E - kappa rho_c| = {:.3g}, mean {:.3g}{}",
        start.gauss.max, start.gauss.l1,
        adopted ? "; it is kept as a fixed charge, which physics.background_charge would declare"
        : plan.run.settings.scheme.charge_flux && !renewed
            ? "; that is under 1% of the fluids' charges, and will diffuse away"
            : ""));
  }
  if (plan.run.settings.resistivity.uses_current && plan.schedule.stages[0].index == 0) {
    warnings.emplace_back(
        "the stages of this integrator do not carry the true current, so a resistivity that "
        "depends on j is wrong unless the step is below eta/kappa; choose an integrator "
        "(integrator.name) whose first stage is the state itself, as the default preset's is");
  }
  if (plan.run.settings.current == Current::flux) {
    constexpr double reliable = 20;
    if (const double width = skin_depths_in_a_cell(plan, primitives); width > reliable) {
      warnings.push_back(fmt::format(
          "physics.current = flux is too stiff here: a cell is {:.3g} ion skin depths wide, and "
          "beyond {} the scheme heats the plasma and may fail; refine the mesh or use "
          "physics.current = cell",
          width, reliable));
    }
  }
  if (plan.run.problem->one_fluid_states() != nullptr) {
    constexpr double harmless_drift = 0.02;  // an Alfven wave then heats by under 5%
    if (const double share = false_drift_energy(plan, body, primitives); share > harmless_drift) {
      warnings.push_back(fmt::format(
          "the current that is derived for one fluid is too great here, as the field is strong and "
          "far from equilibrium: its excess has about {:.0f}% of the pressure as kinetic energy, "
          "and will disturb and heat the plasma. Raise the charge-to-mass ratios, or give two "
          "fluids with the true current",
          100 * share));
    }
  }
  // In random inflows, those below this kept their pressure to 5%, and nearly none above it.
  constexpr double coarsest = 3;
  if (const double fall = plan.curved() ? coarseness_of_a_fall(plan, body, primitives) : 0;
      fall > coarsest) {
    warnings.push_back(fmt::format(
        "the plasma falls too fast for its heat and for these cells, and will grow noise that "
        "heats it; take {:.2g} times as many cells along the fall, or start the mesh farther from "
        "the horizon",
        std::ceil(10 * fall / coarsest) / 10));
  }
  return warnings;
}

}  // namespace relplasma
