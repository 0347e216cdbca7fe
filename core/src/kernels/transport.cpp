#include "kernels/transport.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/transport.cpp"
#include <hwy/foreach_target.h>

#include "kernels/flux_difference.hpp"

HWY_BEFORE_NAMESPACE();
namespace relplasma::HWY_NAMESPACE {

using kernels::JointSum;
using kernels::TransportTask;

/// Calls `kernel` with up to four sums at a time, in an array, so that the loops over them unroll.
template <class Kernel>
void in_groups(std::span<const JointSum> sums, const Kernel& kernel) {
  for (; sums.size() >= 4; sums = sums.subspan(4))
    kernel(std::array{sums[0], sums[1], sums[2], sums[3]});
  if (sums.size() == 3) kernel(std::array{sums[0], sums[1], sums[2]});
  if (sums.size() == 2) kernel(std::array{sums[0], sums[1]});
  if (sums.size() == 1) kernel(std::array{sums[0]});
}

template <std::size_t count>
HWY_INLINE void add_rate(const std::array<JointSum, count>& sums, const Index& at, int v,
                         Real rate) {
  for (const JointSum& sum : sums)
    cells_at(sum.out, at).set(v, mul_add(sum.transport, rate, cells_at(sum.base, at)[v]));
}

template <int dimension, std::size_t count>
HWY_NOINLINE HWY_FLATTEN void transport_in(const TransportTask task,
                                           const std::array<JointSum, count> sums) {
  const FluxDifference<dimension> rate_of(task.tile.mesh);
  for (int v = 0; v < 5; ++v) {
    const int total = v % 4;  // the energy comes first there
    const bool has_total = task.totals >= 0 && v > 0;
    for_each_vector({0, 0, 0}, task.tile.cells, [&](const Index& at) {
      const Real ion = rate_of(task.fluids[0], at, v);
      const Real electron = rate_of(task.fluids[1], at, v);
      add_rate(sums, at, slot::ion + v, ion);
      add_rate(sums, at, slot::electron + v, electron);
      if (!has_total) return;
      const Real rate = (ion + electron) + cells_at(task.field_totals, at)[total] +
                        (total == 0 ? rate_of(task.debt, at, 0) : 0.0);
      for (const JointSum& sum : sums) {
        cells_at(sum.out, at)
            .set(task.totals + total,
                 mul_add(sum.transport, rate, cells_at(sum.base_totals, at)[total]));
      }
    });
  }
  for (int v = slot::b; v < task.variables; ++v) {
    for_each_vector({0, 0, 0}, task.tile.cells, [&](const Index& at) {
      add_rate(sums, at, v, cells_at(task.field_rates, at)[v - slot::b]);
    });
  }
}

void transport_cells(const TransportTask& task, std::span<const JointSum> sums) {
  in_groups(sums, [&](const auto& group) {
    with_constant<1>(task.tile.mesh.dimension,
                     [&](auto dimension) { transport_in<dimension()>(task, group); });
  });
}

HWY_FLATTEN void solved_cells(const Index cells, const ConstView source, int totals,
                              std::span<const JointSum> sums) {
  const auto add = [&](int first, int count) {
    for (int v = first; v < first + count; ++v) {
      for (const JointSum& given : sums) {
        const JointSum sum = given;  // a copy, which the stores can't alias
        for_each_vector({0, 0, 0}, cells, [&](const Index& at) {
          const auto out = cells_at(sum.out, at);
          out.set(v, mul_add(sum.solved, cells_at(source, at)[v], out[v]));
        });
      }
    }
  };
  add(slot::ion + 1, 4);
  add(slot::electron + 1, 4);
  add(slot::e, 3);
  if (totals >= 0) add(totals + 1, 3);
}

}  // namespace relplasma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relplasma {

HWY_EXPORT(transport_cells);
HWY_EXPORT(solved_cells);

void kernels::add_transport(const TransportTask& task, std::span<const JointSum> sums) {
  HWY_DYNAMIC_DISPATCH(transport_cells)(task, sums);
}

void kernels::add_solved(const Index& cells, const ConstView& source, int totals,
                         std::span<const JointSum> sums) {
  HWY_DYNAMIC_DISPATCH(solved_cells)(cells, source, totals, sums);
}

}  // namespace relplasma
#endif
