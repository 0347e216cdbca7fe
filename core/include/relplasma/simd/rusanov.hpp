// The Rusanov flux for Maxwell's equations, one axis at a time. Along an axis they fall into pairs
//   du/dt + c dv/dx = 0,   dv/dt + c du/dx = 0.
// Compiled again for each Highway target.
#if defined(RELPLASMA_SIMD_RUSANOV_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_SIMD_RUSANOV_HPP
#undef RELPLASMA_SIMD_RUSANOV_HPP
#else
#define RELPLASMA_SIMD_RUSANOV_HPP
#endif

#include "relplasma/maxwell_scheme.hpp"
#include "relplasma/simd/traces.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

struct WavePair {
  int u;  ///< the variables, as in MaxwellTask::fields
  int v;
  double coupling;  ///< c
};

inline void clear_rates(const MaxwellTask& task, int variables) {
  for (int variable = 0; variable < variables; ++variable) {
    for_each_vector({0, 0, 0}, task.tile.cells, [rates = task.rates, variable](const Index& at) {
      cells_at(rates, at).set(variable, 0.0);
    });
  }
}

/// Adds a pair's flux difference to its rates, with dissipation at `speed`. Needs 2 scratch arrays.
template <Limiter limiter>
HWY_FLATTEN void add_wave_pair(const MaxwellTask& task, int axis, WavePair pair, double speed) {
  const ConstView fields = task.fields;
  const View flux = task.scratch;
  const View rates = task.rates;
  for_each_vector({0, 0, 0}, task.tile.faces(axis), [&](const Index& face) {
    const Traces u = traces<limiter>(&fields(pair.u, face), fields.stride(axis));
    const Traces v = traces<limiter>(&fields(pair.v, face), fields.stride(axis));
    cells_at(flux, face).set(0, pair.coupling * v.sum - speed * u.jump);
    cells_at(flux, face).set(1, pair.coupling * u.sum - speed * v.jump);
  });
  const Real scale = 0.5 / task.tile.mesh.spacing(axis);
  for_each_vector({0, 0, 0}, task.tile.cells, [&](const Index& at) {
    const auto below = cells_at(flux, at);
    const auto above = below.moved(axis, 1);
    const auto rate = cells_at(rates, at);
    rate.set(pair.u, rate[pair.u] + scale * (below[0] - above[0]));
    rate.set(pair.v, rate[pair.v] + scale * (below[1] - above[1]));
  });
}

/// Adds both polarisations of light along `axis`.
template <Limiter limiter>
void add_light_waves(const MaxwellTask& task, int axis, double speed) {
  const int next = (axis + 1) % 3;
  const int last = (axis + 2) % 3;
  add_wave_pair<limiter>(task, axis, {next, 3 + last, -1}, speed);
  add_wave_pair<limiter>(task, axis, {last, 3 + next, 1}, speed);
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
