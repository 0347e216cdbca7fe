#include "solver/start/start.hpp"

#include "solver/mesh/field_sources.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {

StartStates given_states(const Plan& plan) {
  if (plan.run.problem->one_fluid_states() == nullptr)
    return [&plan](const Index& cell) { return sample_initial_state(plan, cell); };
  return [&plan](const Index& cell) {
    return two_fluids(plan.physics(), sample_initial_plasma(plan, cell), {}, plan.domain.mesh, cell,
                      "initial");
  };
}

StartStates states_with_sources(const Plan& plan, const MetricArrays& metrics,
                                const ConstView& primitives, const ConstView& fixed_charge) {
  return [&plan, &metrics, primitives, fixed_charge](const Index& cell) {
    const Index& first = plan.domain.first;
    const Index own{cell[0] - first[0], cell[1] - first[1], cell[2] - first[2]};
    const auto frame = [&](const Index& at) {
      return CellFrame{metrics.metric(at),
                       {metrics.width(0, at), metrics.width(1, at), metrics.width(2, at)}};
    };
    const OneFluid plasma = sample_initial_plasma(plan, cell);
    Carried carried = needed_sources(plan, frame(own), velocity_of(plasma), [&](int axis) {
      FormsRow row{};
      for (int n = 0; n < 5; ++n) {
        const Index at = neighbour(own, axis, n - 2);
        row[n] = forms_along(axis, frame(at), vector_at(primitives.from(slot::b), at),
                             vector_at(primitives.from(slot::e), at), metrics.background(at));
      }
      return centred_change(plan, row);
    });
    if (fixed_charge.data != nullptr) carried.charge -= fixed_charge(0, own);
    return two_fluids(plan.physics(), plasma, carried, plan.domain.mesh, cell, "initial");
  };
}

}  // namespace relplasma
