#include "solver/plan/cell_sizes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "parallel/communicator.hpp"

namespace relplasma {
namespace {

void check_metric(const CurvedGrid& grid, const Mesh& mesh, const Index& cell,
                  const Metric& metric) {
  const auto refuse = [&](const std::string& cause) {
    std::string place;
    bool ghost = false;
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      place +=
          fmt::format("{}{} = {:.6g}", axis > 0 ? ", " : "", "xyz"[axis], mesh.center(cell)[axis]);
      ghost |= cell[axis] < 0 || cell[axis] >= mesh.cells[axis];
    }
    throw InputError(fmt::format(
        "{} at {}{}", cause, place,
        ghost ? ", in a ghost cell; move the boundary, or take more cells or mesh.map_x = log"
              : ""));
  };
  if (!(metric.lapse > 0) || std::isinf(metric.scale.x))
    refuse(fmt::format("the mesh reaches a horizon: the lapse is {:.3g}", metric.lapse));
  const Vec3 widths = grid.widths(cell, metric);
  for (int axis = 0; axis < 3; ++axis) {
    if (metric.scale[axis] <= 0)
      refuse(fmt::format("the mesh crosses an axis: the scale factor h{} is {:.3g}", "xyz"[axis],
                         metric.scale[axis]));
    if (!std::isfinite(metric.scale[axis] * metric.lapse * metric.drag))
      refuse("the metric is not finite");
    if (!(widths[axis] > 0))
      refuse(fmt::format("mesh.map_{} bends too sharply for so few cells", "xyz"[axis]));
  }
  if (mesh.dimension == 3 && metric.drag != 0)
    refuse("a 3-D mesh can't have frame dragging, as there is");
}

void include(CellSizes& sizes, int dimension, const Vec3& widths, double lapse) {
  for (int axis = 0; axis < dimension; ++axis) {
    sizes.speeds[axis] = std::max(sizes.speeds[axis], lapse / widths[axis]);
    sizes.narrowest = std::min(sizes.narrowest, widths[axis]);
    sizes.widest = std::max(sizes.widest, widths[axis]);
  }
  sizes.greatest_lapse = std::max(sizes.greatest_lapse, lapse);
}

}  // namespace

CellSizes measure_cells(const Settings& settings, const Domain& domain) {
  const Mesh& mesh = domain.mesh;
  CellSizes sizes;
  if (mesh.grid == nullptr) {
    include(sizes, mesh.dimension, {mesh.spacing(0), mesh.spacing(1), mesh.spacing(2)}, 1);
    sizes.volume = mesh.length(0) * mesh.length(1) * mesh.length(2);
    return sizes;
  }
  const CurvedGrid& grid = *settings.grid;
  Index begin = domain.first, end;
  for (int axis = 0; axis < 3; ++axis) end[axis] = begin[axis] + domain.cells[axis];
  world::together([&] {
    for_each_index(begin, end, [&](const Index& cell) {
      const Metric metric = grid.metric(cell);
      check_metric(grid, mesh, cell, metric);
      const Vec3 h = grid.widths(cell, metric);
      include(sizes, mesh.dimension, h, metric.lapse);
      sizes.volume += h.x * h.y * h.z * grid.weight(0, cell[0]) * grid.weight(1, cell[1]) *
                      grid.weight(2, cell[2]);
    });
  });
  world::together([&] {
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      for (const int side : {0, 1}) {
        Index from = begin, to = end;
        from[axis] = side == 0 ? -domain.ghosts : mesh.cells[axis];
        to[axis] = from[axis] + domain.ghosts;
        for_each_index(from, to, [&](const Index& ghost) {
          const Index cell = grid.image(ghost).cell;
          check_metric(grid, mesh, cell, grid.metric(cell));
        });
      }
    }
  });
  std::array greatest{sizes.speeds[0],  sizes.speeds[1], sizes.speeds[2],
                      -sizes.narrowest, sizes.widest,    sizes.greatest_lapse};
  world::max(greatest);
  world::sum({&sizes.volume, 1});
  return {{greatest[0], greatest[1], greatest[2]},
          -greatest[3],
          greatest[4],
          sizes.volume,
          greatest[5]};
}

}  // namespace relplasma
