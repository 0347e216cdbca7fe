#include "kernels/combine.hpp"

#include <algorithm>

#include "kernels/dispatch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/combine.cpp"
#include <hwy/foreach_target.h>

#include "relplasma/simd/real.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::Sum;
using kernels::Term;

/// Variable `v` of the terms `chosen` is at `slot`. Both counts are small, so the loops unroll.
template <int term_count, int sum_count>
HWY_NOINLINE HWY_FLATTEN void add_terms(const Index cells, int slot, int v, const Term* terms,
                                        const int* chosen, const Sum* sums, bool from_base) {
  std::array<std::array<double, term_count>, sum_count> weights;
  for (int s = 0; s < sum_count; ++s) {
    for (int t = 0; t < term_count; ++t) weights[s][t] = sums[s].weights[chosen[t]];
  }
  for_each_index({0, 0, 0}, {1, cells[1], cells[2]}, [&](const Index& row) {
    std::array<const double*, term_count> rate;
    std::array<const double*, sum_count> base;
    std::array<double*, sum_count> out;
    for (int t = 0; t < term_count; ++t) rate[t] = &terms[chosen[t]].values(slot, row);
    for (int s = 0; s < sum_count; ++s) {
      out[s] = &sums[s].out(v, row);
      base[s] = from_base ? &sums[s].base(v, row) : out[s];
    }
    for (int i = 0; i < cells[0]; i += lanes) {
      std::array<Real, sum_count> sum;
      for (int s = 0; s < sum_count; ++s) sum[s] = hn::LoadU(Tag{}, base[s] + i);
      for (int t = 0; t < term_count; ++t) {
        const Real value = hn::LoadU(Tag{}, rate[t] + i);
        for (int s = 0; s < sum_count; ++s) sum[s] = mul_add(weights[s][t], value, sum[s]);
      }
      for (int s = 0; s < sum_count; ++s) hn::StoreU(sum[s].raw, Tag{}, out[s] + i);
    }
  });
}

void combine(const Index& cells, int first, int count, std::span<const Term> terms,
             std::span<const Sum> sums) {
  for (int v = 0; v < count; ++v) {
    std::array<int, kernels::most_terms> chosen;
    int found = 0;
    for (int t = 0; t < std::ssize(terms); ++t) {
      if (first + v >= terms[t].first && first + v < terms[t].end) chosen[found++] = t;
    }
    for (int s = 0; s < std::ssize(sums); s += 3) {
      with_constant<1>(static_cast<int>(sums.size()) - s, [&](auto sum_count) {
        const auto add = [&](auto term_count, int t) {
          add_terms<term_count(), sum_count()>(cells, first + v, v, terms.data(), &chosen[t],
                                               &sums[s], t == 0);
        };
        if (found == 0) add(std::integral_constant<int, 0>{}, 0);
        for (int t = 0; t < found; t += 3)
          with_constant<1>(found - t, [&](auto term_count) { add(term_count, t); });
      });
    }
  }
}

HWY_FLATTEN void clear(const Index cells, int count, const View out) {
  const int whole = cells[0] / lanes * lanes;
  Real zero = 0.0;
  // Otherwise the compiler calls memset, which takes longer to start than a row does to clear.
  asm("" : "+m"(zero));
  for_each_index({0, 0, 0}, {1, cells[1], cells[2]}, [=](const Index& first) {
    for (int v = 0; v < count; ++v) {
      double* const row = &out(v, first);
      for (int i = 0; i < whole; i += lanes) hn::StoreU(zero.raw, Tag{}, row + i);
      for (int i = whole; i < cells[0]; ++i) row[i] = hn::GetLane(zero.raw);
    }
  });
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

RELPLASMA_KERNEL(combine);
RELPLASMA_KERNEL(clear);

void kernels::add(const Index& cells, int count, const View& out, double weight,
                  const ConstView& in, const ConstView& base) {
  const Term term{in, 0, count};
  const Sum sum{base.data != nullptr ? base : out, out, {weight}};
  combine(cells, 0, count, {&term, 1}, {&sum, 1});
}

void kernels::copy(const Index& cells, int count, const View& out, const ConstView& in) {
  const Sum sum{in, out};
  combine(cells, 0, count, {}, {&sum, 1});
}

}  // namespace relplasma
#endif
