// `Real`, a vector of doubles that reads like a double, so that a kernel is written once for every
// width. Include it after <hwy/foreach_target.h>: it is compiled again for each target.
#if defined(RELPLASMA_SIMD_REAL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RELPLASMA_SIMD_REAL_HPP
#undef RELPLASMA_SIMD_REAL_HPP
#else
#define RELPLASMA_SIMD_REAL_HPP
#endif

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#include "relplasma/tile.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, row_padding + 1>;
inline constexpr int lanes = static_cast<int>(hn::MaxLanes(Tag{}));

struct Real {
  hn::Vec<Tag> raw;

  Real() = default;
  HWY_INLINE Real(hn::Vec<Tag> vector) : raw(vector) {}
  HWY_INLINE Real(double value) : raw(hn::Set(Tag{}, value)) {}
};

HWY_INLINE Real operator+(Real a, Real b) { return hn::Add(a.raw, b.raw); }
HWY_INLINE Real operator-(Real a, Real b) { return hn::Sub(a.raw, b.raw); }
HWY_INLINE Real operator*(Real a, Real b) { return hn::Mul(a.raw, b.raw); }
HWY_INLINE Real operator/(Real a, Real b) { return hn::Div(a.raw, b.raw); }
HWY_INLINE Real operator-(Real a) { return hn::Neg(a.raw); }
HWY_INLINE Real& operator+=(Real& a, Real b) { return a = a + b; }
HWY_INLINE Real& operator-=(Real& a, Real b) { return a = a - b; }

/// a b + c, for where two kernels must round alike. Elsewhere the compiler fuses as it sees fit.
HWY_INLINE Real mul_add(Real a, Real b, Real c) { return hn::MulAdd(a.raw, b.raw, c.raw); }
HWY_INLINE Real square(Real a) { return a * a; }
HWY_INLINE Real sqrt(Real a) { return hn::Sqrt(a.raw); }
HWY_INLINE Real log(Real a) { return hn::Log(Tag{}, a.raw); }
HWY_INLINE Real abs(Real a) { return hn::Abs(a.raw); }
HWY_INLINE Real min(Real a, Real b) { return hn::Min(a.raw, b.raw); }
HWY_INLINE Real max(Real a, Real b) { return hn::Max(a.raw, b.raw); }
HWY_INLINE Real clamp(Real a, Real low, Real high) { return min(max(a, low), high); }
HWY_INLINE Real copysign(Real size, Real sign) { return hn::CopySign(size.raw, sign.raw); }
HWY_INLINE double sum_of_lanes(Real a) { return hn::GetLane(hn::SumOfLanes(Tag{}, a.raw)); }
HWY_INLINE double max_of_lanes(Real a) { return hn::GetLane(hn::MaxOfLanes(Tag{}, a.raw)); }

/// One truth value a lane. Every comparison with NaN is false.
struct Mask {
  hn::Mask<Tag> raw;
};

HWY_INLINE Mask operator<(Real a, Real b) { return {hn::Lt(a.raw, b.raw)}; }
HWY_INLINE Mask operator>(Real a, Real b) { return {hn::Gt(a.raw, b.raw)}; }
HWY_INLINE Mask operator<=(Real a, Real b) { return {hn::Le(a.raw, b.raw)}; }
HWY_INLINE Mask operator>=(Real a, Real b) { return {hn::Ge(a.raw, b.raw)}; }
HWY_INLINE Mask operator&(Mask a, Mask b) { return {hn::And(a.raw, b.raw)}; }
HWY_INLINE Mask operator|(Mask a, Mask b) { return {hn::Or(a.raw, b.raw)}; }
HWY_INLINE Mask but_not(Mask a, Mask b) { return {hn::AndNot(b.raw, a.raw)}; }
HWY_INLINE bool any(Mask a) { return !hn::AllFalse(Tag{}, a.raw); }
HWY_INLINE bool all(Mask a) { return hn::AllTrue(Tag{}, a.raw); }
HWY_INLINE int first_true(Mask a) { return static_cast<int>(hn::FindFirstTrue(Tag{}, a.raw)); }
HWY_INLINE Mask first_lanes(int count) { return {hn::FirstN(Tag{}, HWY_MIN(count, lanes))}; }
HWY_INLINE Real select(Mask where, Real yes, Real no) {
  return hn::IfThenElse(where.raw, yes.raw, no.raw);
}

template <class T>
struct Triple {
  T x, y, z;
};
using Real3 = Triple<Real>;

template <class A, class B>
HWY_INLINE auto operator+(const Triple<A>& a, const Triple<B>& b) {
  return Triple<decltype(a.x + b.x)>{a.x + b.x, a.y + b.y, a.z + b.z};
}
template <class A, class B>
HWY_INLINE auto operator-(const Triple<A>& a, const Triple<B>& b) {
  return Triple<decltype(a.x - b.x)>{a.x - b.x, a.y - b.y, a.z - b.z};
}
template <class S, class A>
HWY_INLINE auto operator*(const S& s, const Triple<A>& a) -> Triple<decltype(s * a.x)> {
  return {s * a.x, s * a.y, s * a.z};
}
template <class A, class B>
HWY_INLINE auto dot(const Triple<A>& a, const Triple<B>& b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
HWY_INLINE Real3 cross(const Real3& a, const Real3& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/// The variables of `lanes` neighbouring cells along x.
template <class T>
struct Cells {
  BasicView<T> view;

  HWY_INLINE Real operator[](int variable) const {
    return hn::LoadU(Tag{}, view.at(variable, 0, 0, 0));
  }
  HWY_INLINE void set(int variable, Real value) const {
    hn::StoreU(value.raw, Tag{}, view.at(variable, 0, 0, 0));
  }
  [[nodiscard]] HWY_INLINE Real3 vector(int first) const {
    return {(*this)[first], (*this)[first + 1], (*this)[first + 2]};
  }
  HWY_INLINE void set(int first, const Real3& value) const {
    set(first, value.x);
    set(first + 1, value.y);
    set(first + 2, value.z);
  }
  /// The cells `steps` further along `axis`.
  [[nodiscard]] HWY_INLINE Cells moved(int axis, int steps) const {
    return {{view.data + steps * view.stride(axis), view.stride_y, view.stride_z,
             view.stride_variable}};
  }
};

template <class T>
HWY_INLINE Cells<T> cells_at(const BasicView<T>& view, const Index& first) {
  return {view.shifted(first)};
}

/// Calls `visit(first)` for each vector of cells in a box. The last of a row may pass its end.
template <class Visit>
HWY_INLINE void for_each_vector(const Index begin, const Index end, Visit&& visit) {
  for (int k = begin[2]; k < end[2]; ++k) {
    for (int j = begin[1]; j < end[1]; ++j) {
      for (int i = begin[0]; i < end[0]; i += lanes) visit(Index{i, j, k});
    }
  }
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
