#include "solver/boundaries/plugin.hpp"

#include <fmt/format.h>

#include <algorithm>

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
  traits_ = {.imposed = true, .rough_faces = lets_plasma_in_ ? 0 : 1};
  if (touches_block()) states_ = {plan_, surroundings()};
}

void PluginSide::fill(const View& primitives, int layer, double time) {
  Outflow::fill(primitives, layer, time);
  const Domain& domain = plan_.domain;
  Cell cell(*this, primitives);
  cell.axis = axis_;
  cell.outward = outward();
  cell.layer = layer;
  cell.layers = std::min(domain.ghosts, domain.mesh.cells[axis_]);
  cell.time = time;
  for_each_ghost(layer, [&](const Index& ghost) {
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

void PluginSide::limit(const Tile& tile, const kernels::FluidFluxes& fluxes) const {
  if (lets_plasma_in_) return;
  for_each_face(tile, [&](const Index& face) {
    for (const int s : {0, 1}) {
      if (outward() * fluxes[s][axis_](0, face) < 0) close_face(fluxes[s][axis_], axis_, face);
    }
  });
}

std::unique_ptr<Side> plugin_side(const SidePlace& place) {
  const Case& run = place.plan.run;
  const std::string& name = run.settings.boundary_names[place.axis][place.end];
  return std::make_unique<PluginSide>(place, *run.boundaries.at(name), name);
}

}  // namespace relplasma
