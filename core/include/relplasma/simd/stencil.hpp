// The operators of a FaceStencil along one axis, on vectors.
// Compiled again for each Highway target.
#if defined(RELPLASMA_SIMD_STENCIL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_SIMD_STENCIL_HPP
#undef RELPLASMA_SIMD_STENCIL_HPP
#else
#define RELPLASMA_SIMD_STENCIL_HPP
#endif

#include "relplasma/maxwell_scheme.hpp"
#include "relplasma/simd/real.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

/// One variable on a line of cells. A face has the place of the cell above it.
struct Line {
  const double* here;
  std::ptrdiff_t step;

  HWY_INLINE Real operator[](int offset) const { return hn::LoadU(Tag{}, here + offset * step); }
};

template <class T>
HWY_INLINE Line line_of(const Cells<T>& cells, int variable, int axis) {
  const double* here = cells.view.at(variable, 0, 0, 0);
  // Hides where the pointer came from. Otherwise the compiler keeps one for each cell of each
  // variable's stencil, which takes more instructions than the arithmetic.
  asm("" : "+r"(here));
  return {here, cells.view.stride(axis)};
}

/// I[f] at a face.
template <class Values = Line>
HWY_INLINE Real face_mean(const FaceStencil& s, const Values& f) {
  return s.mean[0] * (f[0] + f[-1]) + s.mean[1] * (f[1] + f[-2]);
}

/// K[f] at a face.
HWY_INLINE Real face_damping(const FaceStencil& s, const Line& f) {
  return s.damping[0] * (f[0] - f[-1]) + s.damping[1] * (f[1] - f[-2]) +
         s.damping[2] * (f[2] - f[-3]);
}

/// The differences of I and K across a cell, over its width.
struct CellStencil {
  std::array<double, 2> slope;
  std::array<double, 3> bend;

  CellStencil() = default;
  CellStencil(const FaceStencil& s, double spacing)
      : slope{s.slope(0) / spacing, s.slope(1) / spacing},
        bend{(s.damping[0] - s.damping[1]) / spacing, (s.damping[1] - s.damping[2]) / spacing,
             s.damping[2] / spacing} {}

  template <class Values = Line>
  [[nodiscard]] HWY_INLINE Real derivative(const Values& f) const {
    return slope[0] * (f[1] - f[-1]) + slope[1] * (f[2] - f[-2]);
  }
  /// Exactly zero for a uniform f.
  template <class Values = Line>
  [[nodiscard]] HWY_INLINE Real damping(const Values& f) const {
    const Real twice = f[0] + f[0];
    return bend[0] * ((f[1] + f[-1]) - twice) + bend[1] * ((f[2] + f[-2]) - twice) +
           bend[2] * ((f[3] + f[-3]) - twice);
  }
};

using CellStencils = std::array<CellStencil, 3>;

inline CellStencils cell_stencils(const FaceStencil& s, const Mesh& mesh) {
  return {{{s, mesh.spacing(0)}, {s, mesh.spacing(1)}, {s, mesh.spacing(2)}}};
}

/// Of the vector that starts at `first`.
template <class T>
HWY_INLINE Real divergence(const CellStencils& along, int dimension, const Cells<T>& cells,
                           int first) {
  Real sum = along[0].derivative(line_of(cells, first, 0));
  if (dimension > 1) sum += along[1].derivative(line_of(cells, first + 1, 1));
  if (dimension > 2) sum += along[2].derivative(line_of(cells, first + 2, 2));
  return sum;
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
