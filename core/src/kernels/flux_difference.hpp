// The rate of a cell from the fluxes on its faces.
// Compiled again for each Highway target.
#if defined(RELPLASMA_KERNELS_FLUX_DIFFERENCE_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_KERNELS_FLUX_DIFFERENCE_HPP
#undef RELPLASMA_KERNELS_FLUX_DIFFERENCE_HPP
#else
#define RELPLASMA_KERNELS_FLUX_DIFFERENCE_HPP
#endif

#include "kernels/transport.hpp"
#include "relplasma/simd/real.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

template <int dimension>
class FluxDifference {
 public:
  explicit FluxDifference(const Mesh& mesh)
      : scale_{1 / mesh.spacing(0), 1 / mesh.spacing(1), 1 / mesh.spacing(2)} {}

  HWY_INLINE Real operator()(const kernels::FaceFluxes& flux, const Index& at, int v) const {
    const auto change = [&](int axis) {
      const auto below = cells_at(flux[axis], at);
      return below[v] - below.moved(axis, 1)[v];
    };
    Real rate = scale_[0] * change(0);
    for (int axis = 1; axis < dimension; ++axis) rate += scale_[axis] * change(axis);
    return rate;
  }

 private:
  std::array<double, 3> scale_;
};

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
