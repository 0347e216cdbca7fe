#include "solver/diagnostics.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/source.hpp"
#include "parallel/communicator.hpp"

namespace relplasma {
namespace {

bool bounded(const Domain& domain, int axis) {
  return axis < domain.mesh.dimension && domain.boundaries[axis][0] != Boundary::periodic;
}

double vertex_count(const Domain& domain) {
  double count = 1;
  for (int axis = 0; axis < 3; ++axis)
    count *= domain.mesh.cells[axis] - (bounded(domain, axis) ? 1 : 0);
  return std::max(count, 1.0);
}

}  // namespace

Gauge::Gauge(const Plan& plan, TileTeam& team)
    : plan_(plan),
      team_(team),
      sums_(team.patches().size(),
            {.problem = std::vector<double>(plan.run.problem->history_columns().size())}) {}

Diagnostics Gauge::measure(const ConstView& conserved, const ConstView& primitives,
                           const ConstView& impulse, double time) {
  team_.for_each_patch([&](const Patch& patch, Workspace& space) {
    const Timed timed(space, Kernel::history);
    const Tile& tile = patch.tile;
    const ConstView w = primitives.shifted(patch.offset);
    TileSums& sums = sums_[patch.number];
    sums.cells =
        kernels::sum_cells(plan_.physics(), tile.cells, conserved.shifted(patch.offset), w);

    // A wall carries surface charge, so vertices on a boundary are left out.
    Index first_vertex{0, 0, 0};
    Index first_cell{0, 0, 0};
    for (int axis = 0; axis < plan_.dimension(); ++axis) {
      first_vertex[axis] = bounded(plan_.domain, axis) && tile.first[axis] == 0 ? 1 : 0;
      first_cell[axis] = -1;
    }
    kernels::set_charge(plan_.physics(), first_cell, tile.cells, w, space.plasma);
    sums.vertices =
        kernels::sum_vertices(tile, first_vertex, w, space.plasma,
                              impulse.data != nullptr ? impulse.shifted(patch.offset) : impulse);

    std::ranges::fill(sums.problem, 0.0);
    plan_.run.problem->add_history(tile, w, time, sums.problem);
  });
  team_.rethrow();
  return total();
}

Diagnostics Gauge::total() const {
  Diagnostics result{.problem = std::vector<double>(sums_[0].problem.size())};
  const auto sum = [&](const auto& part) {
    long double value = 0;  // so that many tiles still show the masses constant to rounding
    for (const TileSums& tile : sums_) value += part(tile);
    return static_cast<double>(value);
  };
  const std::array errors{&kernels::VertexSums::div_b, &kernels::VertexSums::ampere,
                          &kernels::VertexSums::gauss};
  std::array<double, 11> sums{sum([](const TileSums& t) { return t.cells.mass[0]; }),
                              sum([](const TileSums& t) { return t.cells.mass[1]; }),
                              sum([](const TileSums& t) { return t.cells.energy_fluid; }),
                              sum([](const TileSums& t) { return t.cells.energy_field; }),
                              sum([](const TileSums& t) { return t.cells.entropy; })};
  std::array<double, 3> greatest{};
  for (int n = 0; n < 3; ++n) {
    sums[5 + n] = sum([&](const TileSums& t) { return (t.vertices.*errors[n]).absolute; });
    sums[8 + n] = sum([&](const TileSums& t) { return (t.vertices.*errors[n]).squared; });
    for (const TileSums& t : sums_)
      greatest[n] = std::max(greatest[n], (t.vertices.*errors[n]).greatest);
  }
  for (std::size_t n = 0; n < result.problem.size(); ++n) {
    result.problem[n] = sum([&](const TileSums& t) { return t.problem[n]; });
  }
  world::sum(sums);
  world::max(greatest);
  if (!result.problem.empty()) world::sum(result.problem);

  const double volume = plan_.domain.mesh.cell_volume();
  const double vertices = vertex_count(plan_.domain);
  const auto norms = [&](int n) {
    return Norms{sums[5 + n] / vertices, std::sqrt(sums[8 + n] / vertices), greatest[n]};
  };
  return {volume * sums[0], volume * sums[1], volume * sums[2],
          volume * sums[3], volume * sums[4], norms(0),
          norms(1),         norms(2),         std::move(result.problem)};
}

}  // namespace relplasma
