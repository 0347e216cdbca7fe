// An entropy-conservative flux plus dissipation on the limited jumps of the entropy variables.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "entropy_stable.cpp"
#include <hwy/foreach_target.h>

#include "face_flux.hpp"
#include "relplasma/fluid_flux.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

// What each cell works out once for all its faces.
namespace cached {
enum : int { beta, log_rho, log_beta, lorentz, mass, momentum, energy = momentum + 3, count };
}

HWY_FLATTEN void prepare_cells(const FluxTask& task, const Index& begin, const Index& end) {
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
    const Real lorentz = sqrt(1.0 + dot(u, u));
    out.set(cached::beta, beta);
    out.set(cached::log_rho, log_rho);
    out.set(cached::log_beta, log_beta);
    out.set(cached::lorentz, lorentz);
    // Only jumps are used, so the constant gamma / (gamma - 1) is left out.
    out.set(cached::mass, beta + log_rho + gas.inverse_gamma_less_1 * log_beta);
    out.set(cached::momentum, beta * u);
    out.set(cached::energy, beta * lorentz);
  });
}

template <Limiter limiter, int axis>
HWY_NOINLINE HWY_FLATTEN void sweep(const FluxTask& task, const Index& begin, const Index& end) {
  const Gas gas{task.gamma};
  const ConstView primitives = task.primitives;
  const ConstView scratch = task.scratch;
  const View flux = task.flux[axis];
  constexpr int next = (axis + 1) % 3;
  constexpr int last = (axis + 2) % 3;
  const Prefetcher prefetch(task.upcoming, primitives, axis, task.tile.mesh.dimension);
  for_each_vector(begin, end, [&](const Index& at) {
    prefetch(at);
    const auto side = [&](int offset) {
      const auto w = cells_at(primitives, at).moved(axis, offset);
      const auto c = cells_at(scratch, at).moved(axis, offset);
      return Side{w[0],
                  c[cached::beta],
                  c[cached::log_rho],
                  c[cached::log_beta],
                  c[cached::lorentz],
                  {w[1 + axis], w[1 + next], w[1 + last]}};
    };
    const auto entropy = [&](int offset) {
      const auto c = cells_at(scratch, at).moved(axis, offset);
      constexpr int m = cached::momentum;
      return EntropyVector{
          c[cached::mass], {c[m + axis], c[m + next], c[m + last]}, c[cached::energy]};
    };
    const FaceFlux f =
        face_flux<limiter>(face_state(side(-1), side(0), gas), entropy(-1) - entropy(-2),
                           entropy(0) - entropy(-1), entropy(1) - entropy(0));
    const auto out = cells_at(flux, at);
    out.set(0, f.mass);
    out.set(1 + axis, f.momentum.x);
    out.set(1 + next, f.momentum.y);
    out.set(1 + last, f.momentum.z);
    out.set(4, f.energy);
  });
}

/// The faces of plane `k`, and those below it.
template <Limiter limiter>
void sweep_plane(const FluxTask& task, int k) {
  const auto [nx, ny, nz] = task.tile.cells;
  const int dimension = task.tile.mesh.dimension;
  if (dimension > 2) sweep<limiter, 2>(task, {0, 0, k}, {nx, ny, k + 1});
  if (k == nz) return;
  sweep<limiter, 0>(task, {0, 0, k}, {nx + 1, ny, k + 1});
  if (dimension > 1) sweep<limiter, 1>(task, {0, 0, k}, {nx, ny + 1, k + 1});
}

// Plane by plane, so that a plane is still in cache when its faces read it.
void fluxes(const FluxTask& task, Limiter limiter) {
  const auto [nx, ny, nz] = task.tile.cells;
  const int dimension = task.tile.mesh.dimension;
  const int y_ghosts = dimension > 1 ? 2 : 0;
  const int z_ghosts = dimension > 2 ? 2 : 0;
  for (int k = -z_ghosts; k < nz + z_ghosts; ++k) {
    // No face reads a corner ghost.
    if (k < 0 || k >= nz) {
      prepare_cells(task, {0, 0, k}, {nx, ny, k + 1});
    } else {
      prepare_cells(task, {0, -y_ghosts, k}, {nx, 0, k + 1});
      prepare_cells(task, {-2, 0, k}, {nx + 2, ny, k + 1});
      prepare_cells(task, {0, ny, k}, {nx, ny + y_ghosts, k + 1});
    }
    const int ready = k - z_ghosts / 2;
    if (ready >= 0)
      with_limiter(limiter, [&](auto constant) { sweep_plane<constant()>(task, ready); });
  }
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {
namespace {

HWY_EXPORT(fluxes);

class EntropyStable : public FluidFlux {
 public:
  explicit EntropyStable(Parameters& parameters) : limiter_(declare_limiter(parameters)) {}

  [[nodiscard]] int ghost_width() const override { return 2; }
  [[nodiscard]] int scratch_arrays() const override { return HWY_NAMESPACE::cached::count; }
  void face_fluxes(const FluxTask& task) const override {
    HWY_DYNAMIC_DISPATCH(fluxes)(task, limiter_);
  }

 private:
  Limiter limiter_;
};

}  // namespace
}  // namespace relplasma

RELPLASMA_PLUGIN(relplasma::EntropyStable, "entropy_stable",
                 "The paper's second-order entropy-stable flux");
#endif
