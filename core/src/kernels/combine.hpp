// Kernels that add one stage's rates to the sums that later stages start from.
#pragma once

#include <span>

#include "relplasma/tile.hpp"

namespace relplasma::kernels {

/// out = base + transport L + rates X + solved (U - reference) - ahead T
/// L is the stage's transport, X its explicit rates, U its state and T the first sum's result. The
/// last two terms give an implicit source as (U - U*) / tau, and touch only what a source changes.
struct Sum {
  ConstView base;
  View out;
  double transport = 0;
  double rates = 0;
  double solved = 0;
  double ahead = 0;
};

/// The views of the task and of its sums hold the whole state.
struct CombineTask {
  Tile tile;
  ConstView primitives;
  ConstView rates;         ///< X; no data if there is none
  bool base_is_reference;  ///< otherwise the reference is 0, having been subtracted ahead
  std::span<const Sum> sums;
};

/// Combines one species. Sets `troubled` to 1 where U + dt L is inadmissible, and says if it did.
bool combine_fluid(const CombineTask& task, int species, double gamma,
                   const std::array<View, 3>& flux, double dt, const View& troubled);

/// Combines `count` variables from B on; `transport` starts with that of Bx.
void combine_fields(const CombineTask& task, int count, const ConstView& transport);

/// out = weight in, and out += weight in, for `count` variables.
void assign(const Index& cells, int count, const View& out, double weight, const ConstView& in);
void add(const Index& cells, int count, const View& out, double weight, const ConstView& in);
void clear(const Index& cells, int count, const View& out);

}  // namespace relplasma::kernels
