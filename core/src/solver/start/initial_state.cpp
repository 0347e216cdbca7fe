#include "solver/start/start.hpp"

#include <fmt/format.h>

#include "kernels/fluid/primitives.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {

void set_initial_state(const Plan& plan, TileTeam& team, const View& conserved_state,
                       const StartStates& states, const Body* body) {
  const Mesh& mesh = plan.domain.mesh;
  team.for_each_patch([&](const Patch& patch, Workspace&) {
    const View out = conserved_state.shifted(patch.offset);
    const auto set = [&](const Index& at, const State& state) {
      require_physical(state, mesh, patch.tile.in_mesh(at), "initial");
      store_conserved(plan.physics(), state, out, at);
    };
    for_each_cell(patch.tile, [&](const Index& at) {
      if (body == nullptr || !body->region().contains(plus(patch.offset, at)))
        set(at, states(patch.tile.in_mesh(at)));
    });
    if (body != nullptr) {
      body->region().for_each_inside(patch, [&](const Index& at, std::size_t n) {
        const Vec3 b = sample_initial_state(plan, patch.tile.in_mesh(at)).b;
        set(at, body->matter().state(patch.number, n, b));
      });
    }
    kernels::clear(patch.tile.cells, plan.variables - slot::extra, out.from(slot::extra));
    if (const auto lost = kernels::find_inadmissible(patch.tile.cells, out)) {
      refuse(mesh, patch.tile.in_mesh(lost->cell), "initial",
             fmt::format("p_{} is lost in the rounding of the energy, or the energy overflows",
                         species_names[lost->species]));
    }
  });
  team.rethrow();
}

}  // namespace relplasma
