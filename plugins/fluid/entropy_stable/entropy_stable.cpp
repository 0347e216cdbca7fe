// An entropy-conservative flux plus dissipation on the limited jumps of the entropy variables.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "entropy_stable.cpp"
#include <hwy/foreach_target.h>

#include "relplasma/simd/entropy_cells.hpp"
#include "relplasma/simd/traces.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using namespace entropy;

/// The jump between the reconstructed values. It must have the sign of `jump`, which minmod ensures
/// and a sharper limiter needs a clip for.
template <Limiter limiter>
HWY_INLINE Real reconstructed(Real below, Real jump, Real above) {
  if constexpr (limiter == Limiter::none) return jump;
  const Real rest = jump - 0.5 * (slope<limiter>(below, jump) + slope<limiter>(above, jump));
  return limiter == Limiter::minmod ? rest : minmod(rest, jump);
}

template <Limiter limiter, int axis>
HWY_NOINLINE HWY_FLATTEN void sweep(const FluxTask& task, const Index& begin, const Index& end) {
  const Gas gas{task.gamma};
  const ConstView primitives = task.primitives;
  const ConstView scratch = task.scratch;
  const View flux = task.flux[axis];
  const Prefetcher prefetch(task.upcoming, primitives, axis, task.tile.mesh.dimension);
  for_each_vector(begin, end, [&](const Index& at) {
    prefetch(at);
    const Pencil<axis> cells{cells_at(primitives, at), cells_at(scratch, at)};
    const EntropyVector above = cells.jump(1);
    const EntropyVector here = cells.jump(0);
    const EntropyVector below = cells.jump(-1);
    const Face face = face_state<Divider>(cells.side(-1), cells.side(0), gas);
    const Waves a = project(face, below);
    const Waves b = project(face, here);
    const Waves c = project(face, above);
    Waves rest = for_each_wave(reconstructed<limiter>, a, b, c);
    if constexpr (limiter == Limiter::mc) {
      // At a strong shock mc leaves too little dissipation, and the density overshoots severalfold.
      const Real shock = clamp(4.0 * cells.pressure_jump() - 1.0, 0.0, 1.0);
      if (any(shock > 0.0)) {
        rest = for_each_wave(
            [&](Real sharp, Real safe) { return mul_add(shock, safe - sharp, sharp); }, rest,
            for_each_wave(reconstructed<Limiter::minmod>, a, b, c));
      }
    }
    cells.store(cells_at(flux, at), damped_flux(face, rest));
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
  const int z_ghosts = task.tile.mesh.dimension > 2 ? 2 : 0;
  for (int k = -z_ghosts; k < task.tile.cells[2] + z_ghosts; ++k) {
    prepare_plane<Divider>(task, k, 2);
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
  [[nodiscard]] int scratch_arrays() const override {
    return HWY_NAMESPACE::entropy::cached::count;
  }
  void face_fluxes(const FluxTask& task) const override {
    HWY_DYNAMIC_DISPATCH(fluxes)(task, limiter_);
  }

 private:
  Limiter limiter_;
};

}  // namespace
}  // namespace relplasma

RELPLASMA_ANY_GAS;
RELPLASMA_PLUGIN(relplasma::EntropyStable, "entropy_stable",
                 "The paper's second-order entropy-stable flux");
#endif
