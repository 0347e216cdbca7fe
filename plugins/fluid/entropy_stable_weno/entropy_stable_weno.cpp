// A fourth-order entropy-conservative flux plus dissipation on the WENO-Z jumps of the waves. At a
// shock both give way to their second-order forms, or it would overshoot by 25%.
#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "entropy_stable_weno.cpp"
#include <hwy/foreach_target.h>

#include "relplasma/simd/wanted.hpp"
#include "strip.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using namespace entropy;

constexpr int reach = 3;

/// Across z all faces, and otherwise those of plane `k`.
template <int axis>
HWY_NOINLINE HWY_FLATTEN void sweep(const FluxTask& task, const ConstView wanted, int k) {
  const Index faces = task.tile.faces(axis);
  const int pace = axis == 0 ? lanes : 1;
  const int vectors = (faces[axis] + pace - 1) / pace;
  Index lines = faces;
  lines[axis] = 1;
  lines[2] = k + 1;
  Strip<axis> strip(task);
  for_each_vector({0, 0, k}, lines, [&](const Index& line) {
    const auto at = [&](int n) { return neighbour(line, axis, n * pace); };
    for (int first = 0; first < vectors;) {
      const int last = std::min(first + strip.longest, vectors);
      int end = first;
      while (end < last && any_wanted(wanted, axis, at(end))) ++end;
      if (end > first) strip.run(at(first), end - first);
      first = std::max(end, first + 1);
    }
  });
}

void weno_fluxes(const FluxTask& task, const ConstView& wanted) {
  const int dimension = task.tile.mesh.dimension;
  const int z_ghosts = dimension > 2 ? reach : 0;
  const int planes = task.tile.cells[2];
  for (int k = -z_ghosts; k < planes + z_ghosts; ++k) {
    prepare_plane<Series>(task, k, reach);
    if (k < 0 || k >= planes) continue;
    sweep<0>(task, wanted, k);
    if (dimension > 1) sweep<1>(task, wanted, k);
  }
  if (dimension > 2) sweep<2>(task, wanted, 0);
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
  [[nodiscard]] int scratch_arrays() const override {
    return HWY_NAMESPACE::entropy::cached::count;
  }
  void face_fluxes(const FluxTask& task) const override { wanted_face_fluxes(task, {}); }
  void wanted_face_fluxes(const FluxTask& task, const ConstView& wanted) const override {
    HWY_DYNAMIC_DISPATCH(weno_fluxes)(task, wanted);
  }
};

}  // namespace
}  // namespace relplasma

RELPLASMA_ANY_GAS;
RELPLASMA_PLUGIN(relplasma::EntropyStableWeno, "entropy_stable_weno",
                 "Entropy-stable flux of fourth order, with WENO-Z dissipation");
#endif
