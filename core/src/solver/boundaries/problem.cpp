#include "solver/boundaries/problem.hpp"

#include <algorithm>

#include "solver/boundaries/kinds.hpp"
#include "solver/mesh/problem_states.hpp"

namespace relplasma {

GivenSide::GivenSide(const SidePlace& place) : Side(place) {
  traits_ = {.open = true, .imposed = true};
  if (touches_block()) states_ = {plan_, surroundings()};
}

void GivenSide::impose(const View& primitives, const Index& ghost, double time) {
  store_primitives(states_.at(ghost, time, state_at(primitives, in_layer(ghost, 0))), primitives,
                   ghost);
  for (int v = slot::extra; v < plan_.variables; ++v) primitives(v, ghost) = 0;
}

namespace {

class ProblemSide final : public GivenSide {
 public:
  using GivenSide::GivenSide;

  void prepare() override {
    team_.for_each(touches_block() ? 1 : 0, [&](int, Workspace&) { find_mirror(); });
    team_.rethrow();
  }

  void fill(const View& primitives, int layer, double time) override {
    impose(primitives, layer, time, [](const Index&) {});
    for (int k = 0; k < plan_.dimension() && plan_.external >= 0; ++k)
      fill_scalar(primitives.from(plan_.external + k), layer);
    for (const Index& cell : reflected_) {
      for (int v = 0; v < plan_.variables; ++v) {
        primitives(v, in_layer(cell, layer)) = (plan_.table[v].odd_in_mirror(axis_) ? -1 : 1) *
                                               primitives(v, in_layer(cell, 1 - layer));
      }
    }
  }

  // As at a mirror, the Gauss error stays inside, and only the normal momentum crosses.
  void continue_charge(const kernels::ChargeFluxTask& task) const override {
    Side::continue_charge(task);
    const View gauss = task.scratch.from(kernels::moved::gauss);
    for_each_mirror_face(task.cells.tile, [&](const Index& face) {
      gauss(0, neighbour(face, axis_, end_ - 1)) = gauss(0, beside(face));
    });
  }
  void limit(const CurvedCells& cells, const ConstView& /*primitives*/,
             const kernels::FluidFluxes& fluxes) const override {
    for_each_mirror_face(cells.tile, [&](const Index& face) {
      for (const int s : {0, 1}) close_face(fluxes[s][axis_], axis_, face);
    });
  }

  // The problem's ghost cells would have it too, but can't tell; so it goes on at its slope.
  void fill_scalar(const View& array, int layer) const override {
    const int depth = std::min(layer, plan_.domain.mesh.cells[axis_] - 1);
    const Box box = cells_of(layer);
    for_each_index(box.begin, box.end, [&](const Index& ghost) {
      array(0, ghost) = 2 * array(0, in_layer(ghost, 0)) - array(0, in_layer(ghost, -depth));
    });
  }

  [[nodiscard]] bool reflects(Vec3 position) const override {
    const Mesh& mesh = plan_.domain.mesh;
    position[axis_] = (end_ == 0 ? mesh.lower : mesh.upper)[axis_];
    return plan_.run.problem->boundary_reflects(position);
  }

 private:
  void find_mirror() {
    const Box box = cells_of(0);
    for_each_index(box.begin, box.end, [&](const Index& cell) {
      if (reflects(plan_.domain.mesh.center(plan_.domain.in_mesh(cell))))
        reflected_.push_back(cell);
    });
  }

  template <class Visit>
  void for_each_mirror_face(const Tile& tile, const Visit& visit) const {
    if (reflected_.empty()) return;
    for_each_face(tile, [&](const Index& face) {
      if (reflects(tile.center(beside(face)))) visit(face);
    });
  }

  std::vector<Index> reflected_;  // the cells beside the part of the side that is a mirror
};

}  // namespace

std::unique_ptr<Side> problem_side(const SidePlace& place) {
  return std::make_unique<ProblemSide>(place);
}

}  // namespace relplasma
