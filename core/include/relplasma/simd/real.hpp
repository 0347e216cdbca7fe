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

HWY_INLINE Real abs(Real a) { return hn::Abs(a.raw); }
HWY_INLINE Real min(Real a, Real b) { return hn::Min(a.raw, b.raw); }
HWY_INLINE Real max(Real a, Real b) { return hn::Max(a.raw, b.raw); }
HWY_INLINE Real clamp(Real a, Real low, Real high) { return min(max(a, low), high); }
HWY_INLINE Real copysign(Real size, Real sign) { return hn::CopySign(size.raw, sign.raw); }
HWY_INLINE double sum_of_lanes(Real a) { return hn::GetLane(hn::SumOfLanes(Tag{}, a.raw)); }
HWY_INLINE double max_of_lanes(Real a) { return hn::GetLane(hn::MaxOfLanes(Tag{}, a.raw)); }

/// Of a positive number.
HWY_INLINE Real log(Real a) {
#if HWY_TARGET <= HWY_AVX3 && HWY_ARCH_X86
  // Highway's logarithm needs a division. Here a table of 16 reciprocals brings the mantissa to
  // within 1/32 of 1, where a short series has an absolute error below rounding.
  const auto lookup = [](const std::array<double, 16>& table, __m512i index) {
    return Real(hn::Vec<Tag>{
        _mm512_permutex2var_pd(_mm512_loadu_pd(&table[0]), index, _mm512_loadu_pd(&table[8]))});
  };
  static constexpr std::array<double, 16> reciprocals{
      32.0 / 33, 32.0 / 35, 32.0 / 37, 32.0 / 39, 32.0 / 41, 32.0 / 43, 32.0 / 45, 32.0 / 47,
      32.0 / 49, 32.0 / 51, 32.0 / 53, 32.0 / 55, 32.0 / 57, 32.0 / 59, 32.0 / 61, 32.0 / 63};
  static constexpr std::array<double, 16> logarithms{
      0.03077165866675366, 0.08961215868968717, 0.14518200984449783, 0.19782574332991992,
      0.2478361639045812,  0.2954642128938359,  0.3409265869705932,  0.38441169891033206,
      0.42608439531090014, 0.46608972992459924, 0.5045560107523953,  0.5415972824327444,
      0.5773153650348236,  0.6118015411059929,  0.6451379613735847,  0.6773988235918061};
  const Real exponent(hn::Vec<Tag>{_mm512_maskz_getexp_pd(0xFF, a.raw.raw)});
  const Real mantissa(
      hn::Vec<Tag>{_mm512_maskz_getmant_pd(0xFF, a.raw.raw, _MM_MANT_NORM_1_2, _MM_MANT_SIGN_src)});
  const __m512i index = _mm512_maskz_srli_epi64(0xFF, _mm512_castpd_si512(a.raw.raw), 48);
  const Real x = mul_add(mantissa, lookup(reciprocals, index), -1.0);
  const Real x2 = x * x;
  const Real series = (-1.0 / 2 + 1.0 / 3 * x) +
                      x2 * ((-1.0 / 4 + 1.0 / 5 * x) +
                            x2 * ((-1.0 / 6 + 1.0 / 7 * x) + x2 * (-1.0 / 8 + 1.0 / 9 * x)));
  return (0.6931471805599453 * exponent + lookup(logarithms, index)) + (x + x2 * series);
#else
  return hn::Log(Tag{}, a.raw);
#endif
}

/// One truth value a lane. Every comparison with NaN is false.
struct Mask {
  hn::Mask<Tag> raw;

  // Declared here, so that they are compiled for this target; GCC needs that for NEON.
  Mask() = default;
  HWY_INLINE Mask(hn::Mask<Tag> mask) : raw(mask) {}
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

/// Calls `use` with a number from `first` to `first` + 2 as a compile-time constant.
template <int first, class Use>
HWY_INLINE auto with_constant(int number, Use&& use) {
  if (number == first) return use(std::integral_constant<int, first>{});
  if (number == first + 1) return use(std::integral_constant<int, first + 1>{});
  return use(std::integral_constant<int, first + 2>{});
}

/// Prefetches one of `parts` equal shares of `upcoming`, at the cells where a loop has got to.
class Prefetcher {
 public:
  HWY_INLINE Prefetcher(Upcoming upcoming, const ConstView& input, int part, int parts)
      : begin_(upcoming.data() + upcoming.size() * part / parts),
        end_(upcoming.data() + upcoming.size() * (part + 1) / parts),
        stride_y_(input.stride_y),
        stride_z_(input.stride_z) {}

  HWY_INLINE void operator()(const Index& at) const {
    if (lanes < 8 && (at[0] & 7) != 0) return;  // once for each cache line
    const std::ptrdiff_t offset = at[0] + at[1] * stride_y_ + at[2] * stride_z_;
    for (const auto* array = begin_; array != end_; ++array)
      __builtin_prefetch(*array + offset, 0, 2);
  }

 private:
  const double* const* begin_;
  const double* const* end_;
  std::ptrdiff_t stride_y_;
  std::ptrdiff_t stride_z_;
};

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
