// Weighted sums of arrays, such as those that the stages start from.
#pragma once

#include <span>

#include "relplasma/tile.hpp"

namespace relplasma::kernels {

inline constexpr int most_terms = 12;

/// Rates, indexed by slot. They are zero outside the variables from `first` up to `end`.
struct Term {
  ConstView values;
  int first;
  int end;
};

/// out = base + the terms, each times its weight. `out` may be `base`.
struct Sum {
  ConstView base;
  View out;
  std::array<double, most_terms> weights;
};

/// For `count` variables, which start at slot `first` in the terms, and at 0 in the sums.
extern void (*const combine)(const Index& cells, int first, int count, std::span<const Term> terms,
                             std::span<const Sum> sums);

/// For `count` variables: out = base + weight in, with `out` itself for a base without data.
void add(const Index& cells, int count, const View& out, double weight, const ConstView& in,
         const ConstView& base = {});
void copy(const Index& cells, int count, const View& out, const ConstView& in);
/// It leaves the padding alone.
extern void (*const clear)(const Index& cells, int count, const View& out);

}  // namespace relplasma::kernels
