#include "solver/boundaries/plugin.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernels/fluid/curved_fluids.hpp"
#include "solver/boundaries/kinds.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {

class PluginSide::Cell final : public GhostCell {
 public:
  Cell(PluginSide& side, const ConstView& primitives) : side_(side), primitives_(primitives) {}

  [[nodiscard]] Point here() const override { return point(index); }
  [[nodiscard]] Point inside(int depth) const override {
    if (depth < 0 || depth >= layers) {
      throw InputError(fmt::format("{}: {} asks for the cell at depth {}, but can see only 0 to {}",
                                   side_.key(), side_.name_, depth, layers - 1));
    }
    return point(side_.in_layer(index, -depth));
  }
  [[nodiscard]] State problem_state() const override {
    return side_.states_.at(index, time, state_at(primitives_, side_.in_layer(index, 0)));
  }

  Index index{};

 private:
  [[nodiscard]] Point point(const Index& cell) const {
    const Domain& domain = side_.plan_.domain;
    return {domain.mesh.center(domain.in_mesh(cell)), side_.metrics_.metric(cell),
            state_at(primitives_, cell), side_.metrics_.background(cell)};
  }

  PluginSide& side_;
  ConstView primitives_;
};

PluginSide::PluginSide(const SidePlace& place, const BoundaryCondition& condition, std::string name)
    : Outflow(place),
      condition_(condition),
      name_(std::move(name)),
      lets_plasma_in_(condition.lets_plasma_in()) {
  // A held flux would pass the check on what enters unseen.
  traits_ = {.open = true, .imposed = true, .rough_faces = lets_plasma_in_ ? 0 : 1};
  if (touches_block()) states_ = {plan_, surroundings()};
}

void PluginSide::fill(const View& primitives, int layer, double time) {
  Outflow::fill(primitives, layer, time);
  const Domain& domain = plan_.domain;
  for_each_ghost(layer, [&](const Index& ghost) {
    Cell cell(*this, primitives);
    cell.axis = axis_;
    cell.outward = outward();
    cell.layer = layer;
    cell.layers = std::min(domain.ghosts, domain.mesh.cells[axis_]);
    cell.time = time;
    cell.index = ghost;
    const State state = condition_.ghost_state(cell);
    if (const std::string fault = fault_of(state); !fault.empty()) {
      throw SolutionError(
          fmt::format("{}: {} gives an inadmissible state in {}, t = {:.9g}: {}", key(), name_,
                      describe_cell(domain.mesh, domain.in_mesh(ghost)), time, fault));
    }
    store_primitives(state, primitives, ghost);
  });
}

void PluginSide::limit(const CurvedCells& cells, const ConstView& primitives,
                       const kernels::FluidFluxes& fluxes) const {
  if (lets_plasma_in_) return;
  const Physics& physics = plan_.physics();
  for_each_face(cells.tile, [&](const Index& face) {
    std::array<double, 2> entering{};
    for (const int s : {0, 1}) {
      entering[s] = std::max(0.0, -outward() * fluxes[s][axis_](0, face));
      if (entering[s] > 0) close_face(fluxes[s][axis_], axis_, face);
    }
    // Gauss's law needs the current all the same, so charges of the other sign leave instead.
    const double charge =
        physics.ion.charge_to_mass * entering[0] + physics.electron.charge_to_mass * entering[1];
    for (const int s : {0, 1}) {
      const Species& species = physics.species(s);
      if (!(charge * species.charge_to_mass < 0) || !plan_.scheme().charge_flux) continue;
      const Fluid fluid = fluid_at(primitives.from(slot::fluid(s)), beside(face));
      FluidVector carried = conserved(fluid, species.gamma);
      if (!cells.flat()) carried = kernels::covariant_flux(cells, axis_, face, carried);
      const double share = -outward() * charge / (species.charge_to_mass * carried[0]);
      for (int v = 0; v < 5; ++v) fluxes[s][axis_](v, face) += share * carried[v];
    }
  });
}

std::unique_ptr<Side> plugin_side(const SidePlace& place) {
  const Case& run = place.plan.run;
  const std::string& name = run.settings.boundary_names[place.axis][place.end];
  return std::make_unique<PluginSide>(place, *run.boundaries.at(name), name);
}

}  // namespace relplasma
