#include "solver/start/start.hpp"

#include <fmt/format.h>

#include "kernels/fluid/primitives.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {

void set_initial_state(const Plan& plan, TileTeam& team, const View& conserved_state,
                       const StartStates& states) {
  const Mesh& mesh = plan.domain.mesh;
  team.for_each_patch([&](const Patch& patch, Workspace&) {
    const View out = conserved_state.shifted(patch.offset);
    for_each_cell(patch.tile, [&](const Index& at) {
      const Index cell = patch.tile.in_mesh(at);
      const State state = states(cell);
      require_physical(state, mesh, cell, "initial");
      for (const int s : {0, 1}) {
        const FluidVector u =
            conserved(s == 0 ? state.ion : state.electron, plan.physics().species(s).gamma);
        for (int v = 0; v < 5; ++v) out(slot::fluid(s) + v, at) = u[v];
      }
      store_fields(state, out, at);
      for (int v = slot::extra; v < plan.variables; ++v) out(v, at) = 0;
    });
    if (const auto lost = kernels::find_inadmissible(patch.tile.cells, out)) {
      refuse(mesh, patch.tile.in_mesh(lost->cell), "initial",
             fmt::format("p_{} is lost in the rounding of the energy, or the energy overflows",
                         species_names[lost->species]));
    }
  });
  team.rethrow();
}

}  // namespace relplasma
