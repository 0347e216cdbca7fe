#include "kernels/measuring/measure.hpp"

#include <cmath>

#include "kernels/cell_shape.hpp"
#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/measuring/measure.cpp"
#include <hwy/foreach_target.h>

#include "kernels/metric_lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::CellSums;
using kernels::DivergenceTask;

/// Whether a pair plasma lacks the symmetry that keeps its charge zero: equal species, and a mirror
/// that swaps them, which needs a current across B.
HWY_INLINE Mask is_lopsided(const Primitive& ion, const Primitive& electron, const Real3& b) {
  constexpr double tolerance = 1e-3;
  const auto differ = [&](Real one, Real other) { return abs(one - other) > tolerance * one; };
  const Real3 drift = ion.u - electron.u;
  return differ(ion.rho, electron.rho) | differ(ion.p, electron.p) |
         differ(1.0 + dot(ion.u, ion.u), 1.0 + dot(electron.u, electron.u)) |
         (square(dot(drift, b)) > tolerance * tolerance * dot(b, b));
}

HWY_FLATTEN CellSums sum_cells(const Physics& physics, const Index cells, const ConstView conserved,
                               const ConstView primitives, const ConstView metrics) {
  const std::array<Gas, 2> gas{{{physics.ion.gamma}, {physics.electron.gamma}}};
  const bool pairs =
      physics.ion.charge_to_mass == -physics.electron.charge_to_mass && gas[0] == gas[1];
  const double inverse_kappa = 1 / physics.kappa;
  std::array<Real, CellSums::count> sums;
  sums.fill(0.0);
  std::array<Real, 3> squares{0.0, 0.0, 0.0};
  for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
    const Mask inside = first_lanes(cells[0] - at[0]);
    const auto given = [&](int v, double otherwise) {
      return metrics.data != nullptr ? cells_at(metrics, at)[v] : Real(otherwise);
    };
    const Real share = given(metric::share, 1), lapse = given(metric::lapse, 1);
    const Real turning = given(metric::drag, 0) * given(metric::scale + 2, 1);
    const auto add = [&](int n, Real value) { sums[n] += select(inside, share * value, 0.0); };
    const auto raise = [&](int n, Mask where, Real value) {
      squares[n] = max(squares[n], select(where, value, 0.0));
    };
    const auto [b, e] = fields_of(cells_at(primitives, at));
    std::array<Primitive, 2> w;
    Real3 momentum = Real(inverse_kappa) * cross(e, b);
    add(CellSums::dragged, turning * momentum.z);
    for (const int s : {0, 1}) {
      const auto u = load<Conserved>(cells_at(conserved, at), slot::fluid(s));
      w[s] = load<Primitive>(cells_at(primitives, at), slot::fluid(s));
      const Real charge = physics.species(s).charge_to_mass * w[s].rho;
      add(CellSums::mass + s, u.mass);
      add(CellSums::energy + s, lapse * u.energy + turning * u.momentum.z);
      add(CellSums::entropy, -u.mass * entropy_of(gas[s], w[s].rho, w[s].p));
      add(CellSums::e_dot_j, lapse * lapse * charge * dot(w[s].u, e));
      raise(CellSums::lorentz, inside, 1.0 + dot(w[s].u, w[s].u));
      momentum = momentum + u.momentum;
    }
    const Real plasma = frequency2(physics, cells_at(primitives, at));
    add(CellSums::electric, 0.5 * inverse_kappa * lapse * dot(e, e));
    add(CellSums::magnetic, 0.5 * inverse_kappa * lapse * dot(b, b));
    add(CellSums::momentum, given(metric::scale, 1) * momentum.x);
    add(CellSums::momentum + 1, given(metric::scale + 1, 1) * momentum.y);
    add(CellSums::momentum + 2, given(metric::scale + 2, 1) * momentum.z);
    raise(CellSums::frequency, inside, plasma);
    raise(CellSums::lopsided_frequency, pairs ? inside & is_lopsided(w[0], w[1], b) : inside,
          plasma);
  });
  CellSums result;
  for (int n = 0; n < CellSums::count; ++n) result.sums[n] = sum_of_lanes(sums[n]);
  for (int n = 0; n < 3; ++n) result.greatest[n] = std::sqrt(max_of_lanes(squares[n]));
  return result;
}

HWY_FLATTEN double sum(const Index cells, int count, const ConstView values) {
  Real sum = 0.0;
  for (int v = 0; v < count; ++v) {
    for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
      sum += select(first_lanes(cells[0] - at[0]), cells_at(values, at)[v], 0.0);
    });
  }
  return sum_of_lanes(sum);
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
struct OnVertices {
  static constexpr double mean = 1.0 / (1 << dimension);
  static constexpr int places = 1 << dimension;  ///< around a cell
  std::array<double, 3> scale;

  explicit OnVertices(const CellShape& shape)
      : scale{2 * mean / shape.width(0), 2 * mean / shape.width(1), 2 * mean / shape.width(2)} {}

  [[nodiscard]] HWY_INLINE Real div(const ConstView& vector, const Index& at) const {
    Real sum = 0.0;
    for (int axis = 0; axis < dimension; ++axis)
      sum += scale[axis] * around<dimension>(cells_at(vector, at), axis, axis);
    return sum;
  }
  [[nodiscard]] HWY_INLINE Real value(const ConstView& scalar, const Index& at) const {
    return mean * around<dimension>(cells_at(scalar, at), 0, -1);
  }
};

struct AtCentres {
  static constexpr int places = 1;
  CellStencils along;
  int dimension;
  ConstView metrics;

  [[nodiscard]] HWY_INLINE Real div(const ConstView& vector, const Index& at) const {
    if (metrics.data != nullptr)
      return divergence(along[0], dimension, cells_at(metrics, at), cells_at(vector, at));
    return divergence(along, dimension, cells_at(vector, at), 0);
  }
  [[nodiscard]] HWY_INLINE Real value(const ConstView& scalar, const Index& at) const {
    return cells_at(scalar, at)[0];
  }
};

template <class Use>
HWY_INLINE auto with_operator(const DivergenceTask& task, const Use& use) {
  if (task.stencil)
    return use(AtCentres{CellShape(task.mesh).along_axes<CellStencil>(*task.stencil),
                         task.mesh.dimension, task.metric});
  return with_constant<1>(task.mesh.dimension, [&](auto dimension) {
    return use(OnVertices<dimension()>(CellShape(task.mesh)));
  });
}

HWY_FLATTEN kernels::DivergenceSums sum_divergences(const DivergenceTask& task) {
  return with_operator(task, [&](const auto& take) {
    Errors div_b{0.0, 0.0, 0.0};
    Errors ampere = div_b;
    Errors gauss = div_b;
    for_each_vector(task.begin, task.end, [&](const Index& at) {
      const Mask inside = first_lanes(task.end[0] - at[0]);
      const Real div_e = take.div(task.primitives.from(slot::e), at);
      div_b.add(inside, take.div(task.primitives.from(slot::b), at));
      gauss.add(inside, div_e - take.value(task.charge, at));
      if (task.impulse.data != nullptr) ampere.add(inside, div_e + take.div(task.impulse, at));
    });
    return kernels::DivergenceSums{div_b.total(), ampere.total(), gauss.total()};
  });
}

HWY_FLATTEN void set_gauss_error(const DivergenceTask& task, const View out) {
  with_operator(task, [&](const auto& take) {
    for_each_vector(task.begin, task.end, [&](const Index& at) {
      Real sum = 0.0;
      for (int n = 0; n < take.places; ++n) {
        const Index place{at[0] + n % 2, at[1] + n / 2 % 2, at[2] + n / 4};
        sum += take.div(task.primitives.from(slot::e), place) - take.value(task.charge, place);
      }
      cells_at(out, at).set(0, 1.0 / take.places * sum);
    });
  });
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

RELPLASMA_KERNEL(sum_cells);
RELPLASMA_KERNEL(sum);
RELPLASMA_KERNEL(sum_divergences);
RELPLASMA_KERNEL(set_gauss_error);

}  // namespace relplasma
#endif
