// What an entropy-stable flux works out once for each cell, and how its faces read that.
// Compiled again for each Highway target.
#if defined(RELPLASMA_SIMD_ENTROPY_CELLS_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_SIMD_ENTROPY_CELLS_HPP
#undef RELPLASMA_SIMD_ENTROPY_CELLS_HPP
#else
#define RELPLASMA_SIMD_ENTROPY_CELLS_HPP
#endif

#include "relplasma/fluid_flux.hpp"
#include "relplasma/simd/entropy_face.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE::entropy {

/// Variables of the task's scratch space.
namespace cached {
enum : int {
  beta,
  log_rho,
  log_beta,
  lorentz,
  mass,
  momentum,
  energy = momentum + 3,
  q,
  log_q,
  count
};
}

template <class Math>
HWY_NOINLINE HWY_FLATTEN void prepare_cells(const FluxTask& task, const Index& begin,
                                            const Index& end) {
  const Gas gas{task.gamma};
  const ConstView primitives = task.primitives;
  const View scratch = task.scratch;
  for_each_vector(begin, end, [&](const Index& at) {
    const auto w = cells_at(primitives, at);
    const auto out = cells_at(scratch, at);
    const Real3 u = w.vector(1);
    const Real beta = w[0] / w[4];
    const Real log_rho = log(w[0]);
    const Real log_beta = log(beta);
    const Real lorentz = Math::root(1.0 + dot(u, u)).value;
    out.set(cached::beta, beta);
    out.set(cached::log_rho, log_rho);
    out.set(cached::log_beta, log_beta);
    out.set(cached::lorentz, lorentz);
    if (HWY_LIKELY(gas.ideal)) {
      // Only jumps are used, so the constant gamma / (gamma - 1) is left out.
      out.set(cached::mass, beta + log_rho + gas.inverse_gamma_less_1 * log_beta);
    } else {
      const Real q = Math::root(square(beta) + gas.b * gas.b).value;
      const Real log_q = log(q + gas.b);
      out.set(cached::q, q);
      out.set(cached::log_q, log_q);
      out.set(cached::mass, q + log_rho + ((gas.a + gas.b - 1) * log_beta - gas.b * log_q));
    }
    out.set(cached::momentum, beta * u);
    out.set(cached::energy, beta * lorentz);
  });
}

/// The cells of plane `k` that faces with this reach read. No face reads a corner ghost.
template <class Math>
void prepare_plane(const FluxTask& task, int k, int reach) {
  const auto [nx, ny, nz] = task.tile.cells;
  if (k < 0 || k >= nz) return prepare_cells<Math>(task, {0, 0, k}, {nx, ny, k + 1});
  const int y_ghosts = task.tile.mesh.dimension > 1 ? reach : 0;
  prepare_cells<Math>(task, {0, -y_ghosts, k}, {nx, 0, k + 1});
  prepare_cells<Math>(task, {-reach, 0, k}, {nx + reach, ny, k + 1});
  prepare_cells<Math>(task, {0, ny, k}, {nx, ny + y_ghosts, k + 1});
}

/// The prepared cells along `axis`, turned so that it is x. Offset 0 is the cell above a face.
template <int axis>
struct Pencil {
  static constexpr int next = (axis + 1) % 3;
  static constexpr int last = (axis + 2) % 3;
  Cells<const double> primitives;
  Cells<const double> scratch;

  [[nodiscard]] HWY_INLINE Side side(int offset) const {
    const auto w = primitives.moved(axis, offset);
    const auto c = scratch.moved(axis, offset);
    return {w[0],
            c[cached::beta],
            c[cached::log_rho],
            c[cached::log_beta],
            c[cached::lorentz],
            {w[1 + axis], w[1 + next], w[1 + last]},
            c[cached::q],
            c[cached::log_q]};
  }
  [[nodiscard]] HWY_INLINE EntropyVector entropy(int offset) const {
    const auto c = scratch.moved(axis, offset);
    constexpr int m = cached::momentum;
    return {c[cached::mass], {c[m + axis], c[m + next], c[m + last]}, c[cached::energy]};
  }
  /// Across the face below the cell at `offset`.
  [[nodiscard]] HWY_INLINE EntropyVector jump(int offset) const {
    return entropy(offset) - entropy(offset - 1);
  }
  [[nodiscard]] HWY_INLINE Real log_p(int offset) const {
    const auto c = scratch.moved(axis, offset);
    return c[cached::log_rho] - c[cached::log_beta];
  }
  /// The greatest jump of ln p over the face and its two neighbours, which shows a shock.
  [[nodiscard]] HWY_INLINE Real pressure_jump() const {
    const Real below = log_p(-1);
    const Real above = log_p(0);
    return max(abs(above - below), max(abs(below - log_p(-2)), abs(log_p(1) - above)));
  }

  static HWY_INLINE void store(const Cells<double>& out, const FaceFlux& f) {
    out.set(0, f.mass);
    out.set(1 + axis, f.momentum.x);
    out.set(1 + next, f.momentum.y);
    out.set(1 + last, f.momentum.z);
    out.set(4, f.energy);
  }
};

}  // namespace relplasma::HWY_NAMESPACE::entropy
HWY_AFTER_NAMESPACE();

#endif
