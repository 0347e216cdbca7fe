// A fourth-order entropy-conservative flux plus dissipation on the WENO-Z jumps of the entropy
// variables. At a shock both give way to their second-order forms, or it would overshoot by 25%.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "entropy_stable_weno.cpp"
#include <hwy/foreach_target.h>

#include "relplasma/simd/entropy_cells.hpp"
#include "weno.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using namespace entropy;

constexpr int reach = 3;
/// In scratch space: the entropy-conservative flux between each cell's two neighbours.
constexpr int wide = cached::count;
constexpr int scratch_count = wide + 5;

HWY_INLINE FaceFlux conservative_flux(const Side& left, const Side& right, const Gas& gas) {
  const Real3 u = Real(0.5) * (left.u + right.u);
  const Real lorentz = 0.5 * (left.lorentz + right.lorentz);
  const Real beta = log_mean(left.beta, right.beta, right.log_beta - left.log_beta);
  const Real rho = log_mean(left.rho, right.rho, right.log_rho - left.log_rho);
  const auto [by_beta, by_sum, by_norm] =
      divisors<true>(beta, left.beta + right.beta, square(lorentz) - dot(u, u));
  const Real pressure = (left.rho + right.rho) / by_sum;
  const Real inertia = u.x * (rho + gas.inverse_gamma_less_1 * rho / by_beta + pressure) / by_norm;
  return {rho * u.x, {pressure + inertia * u.x, inertia * u.y, inertia * u.z}, inertia * lorentz};
}

template <int axis>
HWY_NOINLINE HWY_FLATTEN void wide_fluxes(const FluxTask& task, const Index& begin,
                                          const Index& end) {
  const Gas gas{task.gamma};
  const ConstView primitives = task.primitives;
  const ConstView scratch = task.scratch;
  const View out = task.scratch.from(wide);
  for_each_vector(begin, end, [&](const Index& at) {
    const Pencil<axis> cells{cells_at(primitives, at), cells_at(scratch, at)};
    Pencil<0>::store(cells_at(out, at), conservative_flux(cells.side(-1), cells.side(1), gas));
  });
}

template <int axis>
HWY_NOINLINE HWY_FLATTEN void sweep(const FluxTask& task) {
  const Index faces = task.tile.faces(axis);
  wide_fluxes<axis>(task, neighbour({}, axis, -1), faces);
  const Gas gas{task.gamma};
  const ConstView primitives = task.primitives;
  const ConstView scratch = task.scratch;
  const View flux = task.flux[axis];
  const Prefetcher prefetch(task.upcoming, primitives, axis, task.tile.mesh.dimension);
  for_each_vector({0, 0, 0}, faces, [&](const Index& at) {
    prefetch(at);
    const Pencil<axis> cells{cells_at(primitives, at), cells_at(scratch, at)};
    Face face = face_state<true>(cells.side(-1), cells.side(0), gas);
    const auto waves = [&](int offset) { return project(face, cells.jump(offset)); };
    const Waves below = waves(-1);
    const Waves here = waves(0);
    const Waves above = waves(1);
    Waves rest = for_each_wave(weno_jump, waves(-2), below, here, above, waves(2));
    const Real shock = clamp(2.0 * cells.pressure_jump() - 1.0, 0.0, 1.0);
    if (any(shock > 0.0)) {
      const auto blend = [&](Real sharp, Real a, Real b, Real c) {
        return mul_add(shock, b - 0.5 * (minmod(a, b) + minmod(c, b)) - sharp, sharp);
      };
      rest = for_each_wave(blend, rest, below, here, above);
    }

    // Of fourth order is 4/3 of the flux between the two cells, less 1/6 of each cell's wide one.
    const Real far = 1.0 / 6 * (shock - 1.0);
    const Real near = 1.0 - 2.0 * far;
    for (Real* part : {&face.mass_flux, &face.pressure, &face.inertia_flux, &face.energy_flux})
      *part = near * *part;
    const FaceFlux f = damped_flux(face, rest);
    const auto both = [&](int v) {
      return cells.scratch[wide + v] + cells.scratch.moved(axis, -1)[wide + v];
    };
    cells.store(cells_at(flux, at),
                {f.mass + far * both(0), f.momentum + far * Real3{both(1), both(2), both(3)},
                 f.energy + far * both(4)});
  });
}

void weno_fluxes(const FluxTask& task) {
  const int dimension = task.tile.mesh.dimension;
  const int z_ghosts = dimension > 2 ? reach : 0;
  for (int k = -z_ghosts; k < task.tile.cells[2] + z_ghosts; ++k) prepare_plane(task, k, reach);
  sweep<0>(task);
  if (dimension > 1) sweep<1>(task);
  if (dimension > 2) sweep<2>(task);
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {
namespace {

HWY_EXPORT(weno_fluxes);

class EntropyStableWeno : public FluidFlux {
 public:
  [[nodiscard]] int ghost_width() const override { return HWY_NAMESPACE::reach; }
  [[nodiscard]] int scratch_arrays() const override { return HWY_NAMESPACE::scratch_count; }
  void face_fluxes(const FluxTask& task) const override { HWY_DYNAMIC_DISPATCH(weno_fluxes)(task); }
};

}  // namespace
}  // namespace relplasma

RELPLASMA_PLUGIN(relplasma::EntropyStableWeno, "entropy_stable_weno",
                 "Entropy-stable flux of fourth order, with WENO-Z dissipation");
#endif
