#include "kernels/measure.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/measure.cpp"
#include <hwy/foreach_target.h>

#include "kernels/fluid.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

HWY_FLATTEN kernels::CellSums cell_sums(const Physics& physics, const Index cells,
                                        const ConstView conserved, const ConstView primitives) {
  std::array<Real, 2> mass{0.0, 0.0};
  Real fluid = 0.0;
  Real field = 0.0;
  Real entropy = 0.0;
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    const Mask inside = first_lanes(cells[0] - at[0]);
    const auto u = cells_at(conserved, at);
    const auto w = cells_at(primitives, at);
    for (const int s : {0, 1}) {
      const int first = slot::fluid(s);
      const double gamma = physics.species(s).gamma;
      const Real specific = log(w[first + 4]) - gamma * log(w[first]);
      mass[s] += select(inside, u[first], 0.0);
      fluid += select(inside, u[first + 4], 0.0);
      entropy -= select(inside, 1 / (gamma - 1) * u[first] * specific, 0.0);
    }
    const Real3 b = w.vector(slot::b);
    const Real3 e = w.vector(slot::e);
    field += select(inside, dot(b, b) + dot(e, e), 0.0);
  });
  return {{sum_of_lanes(mass[0]), sum_of_lanes(mass[1])},
          sum_of_lanes(fluid),
          sum_of_lanes(field) / (2 * physics.kappa),
          sum_of_lanes(entropy)};
}

struct Errors {
  Real absolute;
  Real squared;
  Real greatest;

  HWY_INLINE void add(Mask inside, Real error) {
    const Real size = select(inside, abs(error), 0.0);
    absolute += size;
    squared += size * size;
    greatest = max(greatest, size);
  }
  [[nodiscard]] HWY_INLINE kernels::ErrorSums total() const {
    return {sum_of_lanes(absolute), sum_of_lanes(squared), max_of_lanes(greatest)};
  }
};

/// Sums variable `v` over the cells around a vertex, or differences it along `across`.
template <int axes>
HWY_INLINE Real around(const Cells<const double>& cells, int v, int across) {
  if constexpr (axes == 0) {
    return cells[v];
  } else {
    const Real above = around<axes - 1>(cells, v, across);
    const Real below = around<axes - 1>(cells.moved(axes - 1, -1), v, across);
    return across == axes - 1 ? above - below : above + below;
  }
}

template <int dimension>
HWY_FLATTEN kernels::VertexSums vertices_in(const Tile& tile, const Index begin,
                                            const ConstView primitives, const ConstView charge,
                                            const ConstView impulse) {
  constexpr double mean = 1.0 / (1 << dimension);
  const Mesh& mesh = tile.mesh;
  const std::array<double, 3> scale{2 * mean / mesh.spacing(0), 2 * mean / mesh.spacing(1),
                                    2 * mean / mesh.spacing(2)};
  Errors div_b{0.0, 0.0, 0.0};
  Errors ampere = div_b;
  Errors gauss = div_b;
  for_each_vector(begin, tile.cells, [&](const Index& at) {
    const auto divergence = [&](const ConstView& vector) {
      Real sum = 0.0;
      for (int axis = 0; axis < dimension; ++axis) {
        sum += scale[axis] * around<dimension>(cells_at(vector, at), axis, axis);
      }
      return sum;
    };
    const Mask inside = first_lanes(tile.cells[0] - at[0]);
    const Real div_e = divergence(primitives.from(slot::e));
    div_b.add(inside, divergence(primitives.from(slot::b)));
    gauss.add(inside, div_e - mean * around<dimension>(cells_at(charge, at), 0, -1));
    if (impulse.data != nullptr) ampere.add(inside, div_e + divergence(impulse));
  });
  return {div_b.total(), ampere.total(), gauss.total()};
}

kernels::VertexSums vertex_sums(const Tile& tile, const Index& begin, const ConstView& primitives,
                                const ConstView& charge, const ConstView& impulse) {
  const int dimension = tile.mesh.dimension;
  const auto kernel = dimension == 1   ? vertices_in<1>
                      : dimension == 2 ? vertices_in<2>
                                       : vertices_in<3>;
  return kernel(tile, begin, primitives, charge, impulse);
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

HWY_EXPORT(cell_sums);
HWY_EXPORT(vertex_sums);

kernels::CellSums kernels::sum_cells(const Physics& physics, const Index& cells,
                                     const ConstView& conserved, const ConstView& primitives) {
  return HWY_DYNAMIC_DISPATCH(cell_sums)(physics, cells, conserved, primitives);
}

kernels::VertexSums kernels::sum_vertices(const Tile& tile, const Index& begin,
                                          const ConstView& primitives, const ConstView& charge,
                                          const ConstView& impulse) {
  return HWY_DYNAMIC_DISPATCH(vertex_sums)(tile, begin, primitives, charge, impulse);
}

}  // namespace relplasma
#endif
