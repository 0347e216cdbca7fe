#include "kernels/fluid/fluxes.hpp"

#include "kernels/cell_shape.hpp"
#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fluid/fluxes.cpp"
#include <hwy/foreach_target.h>

#include "kernels/metric_lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::FaceFluxes;

enum class Space { uniform, stretched, curved };

/// Goes in strips along the axis, whose cells' fluxes stay in the first cache.
template <int axis, Space space>
HWY_NOINLINE HWY_FLATTEN void central_faces(const Index faces, const Gas gas,
                                            const ConstView metrics, const FaceStencil stencil,
                                            const ConstView primitives, const View out,
                                            const Prefetcher prefetch) {
  constexpr int pace = axis == 0 ? lanes : 1;  // in cells, from one vector to the next
  constexpr int step = axis == 0 ? 1 : lanes;  // in the buffer, from one cell to the next
  constexpr int longest = 33;
  alignas(64) std::array<std::array<double, std::size_t{longest + 4} * lanes>, 5> exact;
  const auto run_strip = [&](const Index& first, int count) {
    Real area = 1.0;
    if constexpr (space == Space::stretched) {
      area = axis == 0 ? Real(metrics(metric::section, first))
                       : cells_at(metrics, first)[metric::section + axis];
    }
    for (int n = 0; n < count + 3; n += pace) {
      const Index cell = neighbour(first, axis, n - 2);
      if constexpr (space == Space::curved) {
        fetch_ahead(cells_at(primitives, cell), 0, 5);
        fetch_ahead(cells_at(metrics, cell), metric::scale, metric::width);
        fetch_ahead(cells_at(metrics, cell), metric::section + axis, 1);
      }
      Conserved flux = exact_flux<axis>(load<Primitive>(cells_at(primitives, cell)), gas);
      if constexpr (space == Space::curved) flux = covariant(cells_at(metrics, cell), axis)(flux);
      if constexpr (space == Space::stretched) flux = area * flux;
      const std::array f{flux.mass, flux.momentum.x, flux.momentum.y, flux.momentum.z, flux.energy};
      for (int v = 0; v < 5; ++v) hn::StoreU(f[v].raw, Tag{}, &exact[v][n * step]);
    }
    for (int n = 0; n < count; n += pace) {
      const Index face = neighbour(first, axis, n);
      prefetch(face);
      if constexpr (space == Space::curved) fetch_ahead(cells_at(out, face), 0, 5);
      for (int v = 0; v < 5; ++v)
        cells_at(out, face).set(v, face_mean(stencil, {&exact[v][(n + 2) * step], step}));
    }
  };
  Index lines = faces;
  lines[axis] = 1;
  for_each_vector({0, 0, 0}, lines, [&](const Index& line) {
    for (int done = 0; done < faces[axis]; done += longest * pace)
      run_strip(neighbour(line, axis, done), std::min(longest * pace, faces[axis] - done));
  });
}

void central_fluxes(const CurvedCells& cells, double gamma, const ConstView& primitives,
                    const FaceFluxes& out, Upcoming upcoming) {
  const int dimension = cells.tile.mesh.dimension;
  for (int axis = 0; axis < dimension; ++axis) {
    with_constant<0>(axis, [&](auto along) {
      const auto kernel = cells.flat()      ? central_faces<along(), Space::uniform>
                          : cells.cartesian ? central_faces<along(), Space::stretched>
                                            : central_faces<along(), Space::curved>;
      kernel(cells.tile.faces(axis), {gamma}, cells.metric, cells.stencil, primitives, out[axis],
             {upcoming, primitives, axis, dimension});
    });
  }
}

template <int dimension>
HWY_NOINLINE HWY_FLATTEN void rates_in(const Tile& tile, const FaceFluxes flux, int count,
                                       const View out, const ConstView base, double weight) {
  const CellShape shape(tile.mesh);
  std::array<double, dimension> scale;
  for (int axis = 0; axis < dimension; ++axis) scale[axis] = shape.area_per_volume(axis);
  for (int v = 0; v < count; ++v) {
    for_each_vector({0, 0, 0}, tile.cells, [&](const Index& at) {
      const auto gain = [&](int axis) {
        const auto below = cells_at(flux[axis], at);
        return below[v] - below.moved(axis, 1)[v];
      };
      Real rate = scale[0] * gain(0);
      for (int axis = 1; axis < dimension; ++axis) rate = mul_add(scale[axis], gain(axis), rate);
      if (base.data != nullptr) rate = mul_add(weight, cells_at(base, at)[v], rate);
      cells_at(out, at).set(v, rate);
    });
  }
}

void flux_rates(const Tile& tile, const FaceFluxes& flux, int count, const View& out,
                const ConstView& base, double weight) {
  with_constant<1>(tile.mesh.dimension, [&](auto dimension) {
    rates_in<dimension()>(tile, flux, count, out, base, weight);
  });
}

HWY_FLATTEN void add_damping(const CurvedCells& cells, double weight, const ConstView vector,
                             const View out) {
  const Tile& tile = cells.tile;
  const CellStencils along = CellShape(tile.mesh).along_axes<CellStencil>(cells.stencil);
  const int dimension = tile.mesh.dimension;
  for (int v = 0; v < dimension; ++v) {
    for_each_vector({0, 0, 0}, tile.cells, [&](const Index& at) {
      Real sum = 0.0;
      for (int axis = 0; axis < dimension; ++axis) {
        if (cells.flat()) {
          sum += along[axis].damping(line_of(cells_at(vector, at), v, axis));
        } else {
          const FluxLine flux =
              flux_line(cells_at(cells.metric, at), cells_at(vector, at), v, axis);
          sum += cells.speeds[axis] * along[axis].damping(flux) / flux.section[0];
        }
      }
      cells_at(out, at).set(v, cells_at(out, at)[v] + weight * sum);
    });
  }
}

HWY_FLATTEN void add_divergence(const CurvedCells& cells, double weight, const ConstView vector,
                                const View out) {
  const CellStencils along = CellShape(cells.tile.mesh).along_axes<CellStencil>(cells.stencil);
  const int dimension = cells.tile.mesh.dimension;
  for_each_vector({0, 0, 0}, cells.tile.cells, [&](const Index& at) {
    const Real found = cells.flat() ? divergence(along, dimension, cells_at(vector, at), 0)
                                    : divergence(along[0], dimension, cells_at(cells.metric, at),
                                                 cells_at(vector, at));
    cells_at(out, at).set(0, cells_at(out, at)[0] + weight * found);
  });
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

RELPLASMA_KERNEL(central_fluxes);
RELPLASMA_KERNEL(flux_rates);
RELPLASMA_KERNEL(add_damping);
RELPLASMA_KERNEL(add_divergence);

}  // namespace relplasma
#endif
