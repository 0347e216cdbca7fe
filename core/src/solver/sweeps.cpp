#include "solver/sweeps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace relplasma {
namespace {

constexpr double rounding = 1e-12;

double total(const std::vector<double>& weights) {
  return std::accumulate(weights.begin(), weights.end(), 0.0);
}
double transport_time(const Stage& stage) { return total(stage.transport); }
double source_time(const Stage& stage) { return total(stage.source) + stage.implicit; }

void check(const std::vector<Stage>& stages) {
  if (stages.size() < 2) throw InputError("the integrator needs a first stage and a last");
  for (std::size_t n = 0; n < stages.size(); ++n) {
    const Stage& stage = stages[n];
    if (stage.transport.size() != n || stage.source.size() != n) {
      throw InputError(fmt::format(
          "the integrator's stage {0} needs {0} transport and {0} source weights, not {1} and {2}",
          n, stage.transport.size(), stage.source.size()));
    }
    if (!std::isfinite(transport_time(stage) + source_time(stage)) || stage.implicit < 0) {
      throw InputError(fmt::format(
          "the integrator's stage {} has a weight that is not finite, or a negative implicit one",
          n));
    }
  }
  const Stage& last = stages.back();
  if (std::abs(transport_time(last) - 1) > rounding || std::abs(source_time(last) - 1) > rounding) {
    throw InputError(
        fmt::format("the weights of the integrator's last stage must sum to 1, not {} (transport) "
                    "and {} (source)",
                    transport_time(last), source_time(last)));
  }
}

}  // namespace

Schedule make_schedule(const std::vector<Stage>& stages, Storage storage) {
  check(stages);
  const int count = static_cast<int>(stages.size());
  Schedule schedule{.arrays = 2, .primitives = 1};
  std::vector<int> spare;
  const auto take = [&] {
    if (spare.empty()) return schedule.arrays++;
    const int array = spare.back();
    spare.pop_back();
    return array;
  };
  const int lasting = storage == Storage::in_place ? schedule.primitives : 0;
  const auto release = [&](int array) {
    if (array > 0 && array != lasting) spare.push_back(array);
  };

  std::vector<int> base(count, 0);
  for (int n = 0; n < count; ++n) {
    const bool in_place = storage == Storage::in_place && n > 1;
    const auto place_of = [&](int stage) { return in_place ? base[stage] : take(); };
    Sweep sweep{.implicit = stages[n].implicit,
                .source_time = source_time(stages[n]),
                .index = n,
                .last = n == count - 1};
    sweep.output =
        n == 0 && (lasting == 0 || sweep.implicit == 0) ? schedule.primitives : place_of(n);
    const bool has_sums = n > 0 || (storage != Storage::fused && sweep.implicit > 0);
    for (int later = n; later < count && has_sums; ++later) {
      const Stage& stage = stages[later];
      const bool solved_ahead = later > n && sweep.implicit > 0;
      sweep.sums.push_back({base[later], later > n ? place_of(later) : -1,
                            n > 0 ? stage.transport[n - 1] : 0, n > 0 ? stage.source[n - 1] : 0,
                            solved_ahead ? stage.source[n] / sweep.implicit : 0});
      base[later] = sweep.sums.back().out;
      schedule.subtracts_transport |= sweep.sums.back().transport < 0;
    }
    if (n > 0) {
      sweep.input = schedule.sweeps.back().output;
      sweep.input_implicit = stages[n - 1].implicit;
      sweep.input_source_time = source_time(stages[n - 1]);
      sweep.input_transport_time = transport_time(stages[n - 1]);
      release(sweep.input);
      for (const Sweep::Sum& sum : sweep.sums) {
        if (!in_place) release(sum.base);
      }
      const Sweep::Sum& last = sweep.sums.back();
      schedule.weights_agree &= std::abs(last.transport - last.source) <= rounding;
    }
    schedule.most_implicit = std::max(schedule.most_implicit, sweep.implicit);
    schedule.sweeps.push_back(sweep);
  }
  return schedule;
}

}  // namespace relplasma
