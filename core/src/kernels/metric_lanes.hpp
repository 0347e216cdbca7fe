// The metric on vectors of cells.
// Compiled again for each Highway target.
#if defined(RELPLASMA_KERNELS_METRIC_LANES_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_KERNELS_METRIC_LANES_HPP
#undef RELPLASMA_KERNELS_METRIC_LANES_HPP
#else
#define RELPLASMA_KERNELS_METRIC_LANES_HPP
#endif

#include "kernels/metric.hpp"
#include "kernels/state.hpp"
#include "relplasma/simd/stencil.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using ConstCells = Cells<const double>;

HWY_INLINE Real& part(Real3& v, int axis) { return axis == 0 ? v.x : axis == 1 ? v.y : v.z; }

/// One variable of a view, or 1 if that has no data.
HWY_INLINE Real or_one(const ConstView& view, const Index& at) {
  return view.data != nullptr ? cells_at(view, at)[0] : Real(1.0);
}

/// Fetches some variables of the cells a little further along x. A kernel with dozens of arrays is
/// more than the processor's own prefetching can follow.
template <class T>
HWY_INLINE void fetch_ahead(const Cells<T>& cells, int first, int count) {
#pragma GCC unroll 20
  for (int v = first; v < first + count; ++v) __builtin_prefetch(cells.view.at(v, 16, 0, 0));
}

/// The widths of cells in Cartesian space. Each depends on its own axis alone, so they can come
/// from three lines of the metric, which stay in cache.
HWY_INLINE Real3 cartesian_widths(const ConstView& metrics, const Index& at) {
  return {cells_at(metrics, {at[0], 0, 0})[metric::width], metrics(metric::width + 1, 0, at[1], 0),
          metrics(metric::width + 2, 0, 0, at[2])};
}

/// What the metric's arrays hold of a cell's size.
struct Extent {
  Real3 width, section;
  Real volume, lapse;
};

HWY_INLINE Extent extent_at(const ConstView& metrics, bool cartesian, const Index& at) {
  if (cartesian) {
    const Real3 h = cartesian_widths(metrics, at);
    return {h, {h.y * h.z, h.z * h.x, h.x * h.y}, h.x * h.y * h.z, 1.0};
  }
  const auto m = cells_at(metrics, at);
  return {m.vector(metric::width), m.vector(metric::section), m[metric::volume], m[metric::lapse]};
}

/// Of the faces from `at` on along x, those that CurvedCells::is_closed().
HWY_INLINE Mask closed_faces(const CurvedCells& cells, int axis, const Index& at) {
  if (axis != 0) return first_lanes(cells.is_closed(axis, at) ? lanes : 0);
  const int first = cells.tile.first[0] + at[0];
  const auto lane = [](int n) { return but_not(first_lanes(n + 1), first_lanes(n)); };
  const Mask lower = first_lanes(cells.closed[0][0] && first == 0 ? 1 : 0);
  return cells.closed[0][1] ? lower | lane(std::min(cells.tile.mesh.cells[0] - first, lanes))
                            : lower;
}

/// The flux of a vector's component through the cells of a line.
struct FluxLine {
  Line section, component;

  HWY_INLINE Real operator[](int offset) const { return section[offset] * component[offset]; }
};

HWY_INLINE FluxLine flux_line(const ConstCells& m, const ConstCells& vector, int component,
                              int axis) {
  return {line_of(m, metric::section + component, axis), line_of(vector, component, axis)};
}

/// `unit` is for a spacing of 1.
HWY_INLINE Real divergence(const CellStencil& unit, int dimension, const ConstCells& m,
                           const ConstCells& vector) {
  Real sum = unit.derivative(flux_line(m, vector, 0, 0));
  for (int axis = 1; axis < dimension; ++axis)
    sum += unit.derivative(flux_line(m, vector, axis, axis));
  return sum / m[metric::volume];
}

// Across a cell's two faces; the second difference has one value.
template <class Values = Line>
HWY_INLINE std::array<Real, 2> first_differences(const Values& f) {
  return {f[0] - f[-1], f[1] - f[0]};
}
template <class Values = Line>
HWY_INLINE std::array<Real, 2> second_difference(const Values& f) {
  return {mul_add(-2.0, f[0], f[1] + f[-1]), 0.0};
}
template <class Values = Line>
HWY_INLINE std::array<Real, 2> third_differences(const Values& f) {
  return {mul_add(-3.0, f[0] - f[-1], f[1] - f[-2]), mul_add(-3.0, f[1] - f[0], f[2] - f[-1])};
}

/// The matrix M, which takes a local flux to those of mass, covariant momentum and energy at
/// infinity.
struct Covariant {
  Real area;
  Real3 momentum;
  Real energy, dragged;

  HWY_INLINE Conserved operator()(const Conserved& f) const {
    return {area * f.mass,
            {momentum.x * f.momentum.x, momentum.y * f.momentum.y, momentum.z * f.momentum.z},
            energy * f.energy + dragged * f.momentum.z};
  }
};

HWY_INLINE Covariant covariant(const ConstCells& m, int axis) {
  const Real area = m[metric::lapse] * m[metric::section + axis];
  const Real3 momentum = area * m.vector(metric::scale);
  return {area, momentum, area * m[metric::lapse], m[metric::drag] * momentum.z};
}

template <int axis>
HWY_INLINE Conserved exact_flux(const Primitive& w, const Gas& gas) {
  const Real along = axis == 0 ? w.u.x : axis == 1 ? w.u.y : w.u.z;
  const Real flow = enthalpy_of(gas, w.rho, w.p) * along;
  Conserved f{w.rho * along, flow * w.u, flow * lorentz_factor<Series>(w.u)};
  (axis == 0 ? f.momentum.x : axis == 1 ? f.momentum.y : f.momentum.z) += w.p;
  return f;
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
